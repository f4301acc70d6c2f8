//! The step on the engine's front page has the values that the page shows.

use std::collections::BTreeMap;
use std::sync::Arc;

use ambigraph_calculus::{Calculus, Image};
use ambigraph_explore::{Expander, System};
use ambigraph_graph::Edge;

const PAGE: &str = include_str!("../../engine/src/lib.rs");
const RULE: &str = "get c.P | put c -> P";
const TERM: &str = "(new k)get a.(put b | put k) | !put a | !put b";

fn shows(text: &str) {
    assert!(PAGE.contains(text), "the page lacks {text:?}");
}

#[test]
fn the_front_page_of_the_engine_is_true() {
    let rules = format!("prefix get(name)\natom put(name)\nreplication\nrule take: {RULE}");
    let calculus = Arc::new(Calculus::from_rules(&rules).unwrap());
    let term = calculus.parse(TERM).unwrap();
    shows(&format!("`{RULE}`"));
    shows(&format!("**Term.** `{TERM}`"));

    let encoded = calculus.encode_traced(&term);
    let graph = &encoded.graph.graph;
    let free = encoded.graph.interface[2..].iter().map(|(name, node)| (*node, name.as_str()));
    let private = encoded.names.iter().map(|(node, name)| (*node, name.as_str()));
    let names: BTreeMap<_, _> = free.chain(private).collect();
    let mut places: BTreeMap<_, Vec<String>> = BTreeMap::new();
    for edge in graph.edges().skip(1) {
        let (ty, nodes) =
            (calculus.types().edge_name(graph.edge_type(edge)), graph.tentacles(edge));
        let parent = graph.edges().find(|&above| graph.tentacles(above).get(3) == Some(&nodes[1]));
        let name =
            names.get(nodes.last().unwrap()).map_or(String::new(), |name| format!(" {name}"));
        places.entry(parent).or_default().push(format!("{} {ty}{name}", edge.0));
    }
    for (parent, children) in places {
        let parent = parent.map_or("root".to_owned(), |edge| edge.0.to_string());
        shows(&format!("//! {parent}: {}\n", children.join(", ")));
    }

    let [reduct] = &calculus.reducts(&term).unwrap()[..] else { panic!("one reduct") };
    let image = |edge, copy| Image { edge: Edge(edge), copy };
    let images: Vec<_> = reduct.matched.edges.iter().map(|&(_, image)| image).collect();
    assert_eq!(images, [image(1, None), image(5, Some(0))]);
    assert_eq!(reduct.matched.copies, [image(4, None)]);

    // The textbook path edits too, and absorbs nothing. It forgets how `k` was spelled.
    let labels = calculus.labels(&term).unwrap();
    let silent = labels.iter().find(|label| label.matched == reduct.matched).unwrap();
    let explanation = calculus.explain(&term, silent).unwrap();
    let edited = calculus.decode(&explanation.step().transition(|_| unreachable!()).1);
    let edited = calculus.print(&edited).replace("new n", "new k").replace("put n", "put k");
    shows(&format!("leaves `{edited}`"));
    shows(&format!("absorbed: `{}`", calculus.print(&reduct.target)));

    let (space, mut targets) = (calculus.space(&term, None).unwrap(), Vec::new());
    space.expander().successors(space.initial(), |_, bytes| targets.push(bytes.to_vec())).unwrap();
    let listing = PAGE.split("```text\n").nth(2).unwrap().split("//! ```").next().unwrap();
    let rows = listing.lines().map(|row| row[4..].split("  ").next().unwrap());
    let bytes: Vec<u8> = rows.flat_map(str::split_whitespace).flat_map(str::parse).collect();
    // A state goes to another machine in full, after one byte that says so.
    let ([target], mut wire) = (&targets[..], Vec::new()) else { panic!("one target") };
    space.expander().export(target, &mut wire);
    assert_eq!(wire[1..], bytes);
    shows(&format!("bytes `{} {} {}`", target[0], target[1], target[2]));
}
