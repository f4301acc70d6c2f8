//! Random grammars and graphs, as text.

use ambigraph_calculus::{Grammar, grammar::NamedGraph};
use ambigraph_random::{Rng, show};

const TYPES: &str = "sort s\nsort t\n\
    edge flag()\nedge mark(s)\nedge link(s, s)\nedge tag(s, t)\nedge fork(s, s, s)\n";

/// Some edges, and some nodes alone, over the given nodes of the sort `s` and `u` of the sort `t`.
fn items(rng: &mut Rng, nodes: &[&str], edges: usize, alone: usize) -> Vec<String> {
    let mut items = Vec::new();
    for count in 0..edges + alone {
        let [a, b, c] = [(); 3].map(|()| nodes[rng.usize(..nodes.len())]);
        items.push(match rng.u8(..12) {
            0 if count >= edges => "u: t".to_owned(),
            _ if count >= edges => format!("{a}: s"),
            0 => "flag()".to_owned(),
            1 => format!("tag({a}, u)"),
            2 => format!("fork({a}, {b}, {c})"),
            3..7 => format!("mark({a})"),
            _ => format!("link({a}, {b})"),
        });
    }
    items
}

fn list(items: Vec<String>) -> String {
    if items.is_empty() { "0".to_owned() } else { items.join(", ") }
}

/// Rules that create, delete and merge nodes, match nodes alone, and have conditions.
pub(crate) fn grammar(rng: &mut Rng) -> Grammar {
    let mut text = TYPES.to_owned();
    for number in 0..rng.usize(1..4) {
        let [before, after, lone, kept] =
            [rng.usize(..3), rng.usize(..3), rng.usize(..3) / 2, rng.usize(..4)];
        let left = items(rng, &["a", "b", "c"], before, lone);
        let mut right = items(rng, &["a", "b", "c", "d"], after, kept);
        for merge in ["a: s, a = b", "c: s, c = b"] {
            right.extend((rng.u8(..6) == 0).then(|| merge.to_owned()));
        }
        text += &format!("rule r{number}: {} => {}", list(left), list(right));
        while rng.u8(..4) == 0 {
            let edges = rng.usize(..3);
            let mut unless = items(rng, &["a", "b", "e"], edges, 0);
            unless.extend((edges == 0).then(|| "e: s".to_owned()));
            text += &format!(" unless {}", list(unless));
        }
        text += "\n";
    }
    show(|| &text);
    Grammar::from_rules(&text).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

/// A graph over the first few of the names `i` and `j`, which are merged now and then if `merges`.
pub(crate) fn graph(rng: &mut Rng, grammar: &Grammar, names: usize, merges: bool) -> NamedGraph {
    let (nodes, edges, alone) = (rng.usize(2..6), rng.usize(..6), rng.usize(..2));
    let mut body = items(rng, &["i", "j", "k", "l", "m"][..nodes], edges, alone);
    // A renamed copy gives the graph automorphisms.
    if rng.u8(..3) == 0 {
        let copy = |item: &String| item.replace("(k", "(n").replace(" k", " n").replace(" u", " v");
        body.extend(body.iter().map(copy).collect::<Vec<_>>());
    }
    body.extend((merges && names == 2 && rng.u8(..5) == 0).then(|| "j = i".to_owned()));
    let interface = ["", "i: s |- ", "j: s, i: s |- "][names];
    let text = format!("{interface}{}", list(body));
    show(|| &text);
    grammar.parse(&text).unwrap()
}

/// What to print when a case fails.
pub(crate) fn case(seed: u64, grammar: &Grammar, graph: &NamedGraph) -> String {
    format!("seed {seed}\n{}{}", grammar.to_rules(), grammar.print(graph))
}
