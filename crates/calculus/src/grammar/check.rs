//! From graphs as written to typed graphs.

use ambigraph_graph::{EdgeType, Graph, Interfaced, Morphism, Node, Sort, TypeGraph, pushout};
use ambigraph_syntax::{Diagnostic, GrammarFile, GraphText, Name, Word, count};
use hashbrown::{HashMap, HashSet};

use super::{NamedGraph, subsorts};

/// A type graph, by name.
#[derive(Debug, Default)]
pub(super) struct Declarations {
    pub(super) types: TypeGraph,
    sorts: HashMap<Name, Sort>,
    pub(super) edges: HashMap<Name, EdgeType>,
    /// The subsorts and sorts that were declared as such.
    pub(super) subsorts: Vec<(Sort, Sort)>,
    /// For each wildcard with a list, whether that is negated, and its types.
    pub(super) lists: HashMap<EdgeType, (bool, Vec<EdgeType>)>,
}

/// The sort of each node, by name.
pub(super) type Sorts = HashMap<Name, Sort>;

impl Declarations {
    pub(super) fn new(file: &GrammarFile) -> Result<Declarations, Diagnostic> {
        distinct(&file.sorts, "sort")?;
        distinct(file.edges.iter().map(|edge| &edge.name), "edge")?;
        distinct(file.rules.iter().map(|rule| &rule.name), "rule")?;
        let mut all = Declarations::default();
        for sort in &file.sorts {
            all.sorts.insert(sort.name.clone(), all.types.add_sort(&sort.name));
        }
        let pairs = file
            .subsorts
            .iter()
            .map(|(below, above)| Ok((all.sort(below)?, all.sort(above)?, above)));
        let pairs = pairs.collect::<Result<Vec<_>, Diagnostic>>()?;
        subsorts::close(&mut all.types, &pairs)?;
        all.subsorts.extend(pairs.iter().map(|&(below, above, _)| (below, above)));
        for edge in &file.edges {
            let sorts =
                edge.sorts.iter().map(|sort| all.sort(sort)).collect::<Result<Vec<_>, _>>()?;
            let (source, targets) = sorts.split_at(sorts.len().min(1));
            let ty = all.types.add_edge_type(&edge.name.name, source, targets);
            all.edges.insert(edge.name.name.clone(), ty);
        }
        Ok(all)
    }

    pub(super) fn graph(&self, text: &GraphText) -> Result<NamedGraph, Diagnostic> {
        let interface = || text.interface.iter().map(|(word, _)| word);
        distinct(interface(), "interface node")?;
        check_plain(text)?;
        let sorts = self.infer(Sorts::new(), &[text])?;
        let mut sketch = Sketch::default();
        sketch.add(self, &sorts, text);
        Ok(sketch.finish(interface().map(|word| &word.name)))
    }

    /// The sorts of the nodes of some graphs that share their names, given those `known`. A node whose
    /// sort is not stated there has the lowest that is asked of it.
    pub(super) fn infer(
        &self,
        mut known: Sorts,
        texts: &[&GraphText],
    ) -> Result<Sorts, Diagnostic> {
        let mut stated = HashSet::new();
        // An edge further on may give a node a sort that is below two earlier ones.
        let rounds: &[bool] = if self.types.has_subsorts() { &[false, true] } else { &[true] };
        for &is_last in rounds {
            let mut demand = |known: &mut Sorts, node: &Word, sort: Sort, is_stated: bool| {
                let own = known.entry(node.name.clone()).or_insert(sort);
                let is_fixed = stated.contains(&node.name);
                if !is_fixed && self.types.fits(sort, *own) {
                    *own = sort;
                }
                stated.extend((is_stated && !is_last).then(|| node.name.clone()));
                match if is_stated && is_fixed && !is_last {
                    *own == sort
                } else {
                    !is_last || self.types.fits(*own, sort)
                } {
                    true => Ok(()),
                    false => Err(self.clash(node, sort, *own)),
                }
            };
            for text in texts {
                self.check_bare(text)?;
                for (node, sort) in text.interface.iter().chain(&text.nodes) {
                    if let Some(sort) = sort {
                        demand(&mut known, node, self.sort(sort)?, true)?;
                    }
                }
                for edge in text.edges.iter().filter(|edge| !edge.name.name.starts_with('?')) {
                    let sorts = self.types.tentacles(self.edge_type(&edge.name, edge.nodes.len())?);
                    for (node, &sort) in edge.nodes.iter().zip(sorts) {
                        demand(&mut known, node, sort, false)?;
                    }
                }
            }
            // A sort runs along a chain of `=` in either direction.
            let merges = texts.iter().flat_map(|text| &text.merges);
            for (a, b) in merges.clone().chain(merges.rev()) {
                for (from, to) in [(a, b), (b, a)] {
                    if let Some(&sort) = known.get(&from.name) {
                        demand(&mut known, to, sort, false)?;
                    }
                }
            }
        }
        for node in texts.iter().flat_map(|text| mentions(text)) {
            if !known.contains_key(&node.name) {
                known.insert(node.name.clone(), self.top_sort(node)?);
            }
        }
        Ok(known)
    }

    /// Whether a sort or a type of edge has this name.
    pub(super) fn declares(&self, name: &str) -> bool {
        self.sorts.contains_key(name) || self.edges.contains_key(name)
    }

    /// Whether an edge with no nodes has this name. A lone node of that name must show its sort.
    pub(super) fn is_flag(&self, name: &str) -> bool {
        self.edges.get(name).is_some_and(|&ty| self.types.tentacles(ty).is_empty())
    }

    /// The types of edges, without the wildcards.
    pub(super) fn edge_types(&self) -> impl Iterator<Item = EdgeType> {
        self.types.edge_types().filter(|&ty| self.types.choices(ty).is_none())
    }

    fn check_bare(&self, text: &GraphText) -> Result<(), Diagnostic> {
        let mut bare = text.nodes.iter().filter(|(_, sort)| sort.is_none());
        bare.find(|(word, _)| self.is_flag(&word.name)).map_or(
            Ok(()),
            |(Word { name, span }, _)| {
                Err(Diagnostic::new(
                    *span,
                    format!("`{name}` is an edge with no nodes: write `{name}()`"),
                ))
            },
        )
    }

    fn clash(&self, node: &Word, here: Sort, elsewhere: Sort) -> Diagnostic {
        let [here, elsewhere] = [here, elsewhere].map(|sort| self.types.sort_name(sort));
        let message =
            format!("`{}` has the sort `{here}` here, but `{elsewhere}` elsewhere", node.name);
        Diagnostic::new(node.span, message)
    }

    /// The sort of a node of which nothing is said: the one that all others are below.
    fn top_sort(&self, node: &Word) -> Result<Sort, Diagnostic> {
        let (name, sorts) = (&node.name, self.types.sorts().len());
        if let Some(top) = self.types.sorts().find(|&it| self.types.subsorts(it).len() + 1 == sorts)
        {
            return Ok(top);
        }
        let message = match sorts {
            0 => format!("`{name}` is a node, but the grammar declares no sort"),
            _ => {
                let example = self.types.sort_name(Sort(0));
                format!("no edge gives `{name}` a sort; write it, as in `{name}: {example}`")
            }
        };
        Err(Diagnostic::new(node.span, message))
    }

    fn sort(&self, word: &Word) -> Result<Sort, Diagnostic> {
        let declared = self.types.sorts().map(|sort| self.types.sort_name(sort));
        self.sorts.get(&word.name).copied().ok_or_else(|| unknown(word, "sort", declared))
    }

    /// The type of edge with this name, if it takes so many nodes.
    pub(super) fn edge_type(&self, word: &Word, given: usize) -> Result<EdgeType, Diagnostic> {
        let declared = || Vec::from_iter(self.edge_types().map(|ty| self.types.edge_name(ty)));
        let &ty = self
            .edges
            .get(&word.name)
            .ok_or_else(|| unknown(word, "edge", declared().into_iter()))?;
        let wanted = self.types.tentacles(ty).len();
        let message = || format!("`{}` takes {}, not {given}", word.name, count(wanted, "node"));
        if wanted == given { Ok(ty) } else { Err(Diagnostic::new(word.span, message())) }
    }
}

/// Refuses what only a rule may have.
pub(super) fn check_plain(text: &GraphText) -> Result<(), Diagnostic> {
    let wildcard = text.edges.iter().map(|edge| &edge.name).find(|it| it.name.starts_with('?'));
    match (wildcard, text.differences.first()) {
        (Some(word), _) => Err(Diagnostic::new(word.span, "only a rule may have a wildcard")),
        (_, Some((word, _))) => Err(Diagnostic::new(word.span, "only a rule may have `!=`")),
        _ => Ok(()),
    }
}

/// A graph while it is being built.
#[derive(Clone, Default)]
pub(super) struct Sketch {
    pub(super) graph: Graph,
    names: Vec<String>,
    pub(super) nodes: HashMap<Name, Node>,
}

impl Sketch {
    pub(super) fn node(&mut self, sorts: &Sorts, name: &Name) -> Node {
        *self.nodes.entry(name.clone()).or_insert_with(|| {
            self.names.push(name.to_string());
            self.graph.add_node(sorts[name])
        })
    }

    /// Adds a graph whose sorts were inferred. Merged nodes keep the earliest name.
    pub(super) fn add(&mut self, declarations: &Declarations, sorts: &Sorts, text: &GraphText) {
        mentions(text).for_each(|word| _ = self.node(sorts, &word.name));
        for edge in &text.edges {
            let nodes = edge.nodes.iter().map(|word| self.nodes[&word.name]);
            self.graph.add_edge(declarations.edges[&edge.name.name], nodes);
        }

        if text.merges.is_empty() {
            return;
        }
        // Each `=` glues its two nodes to one point.
        let (mut points, mut sides, mut point) = <(Graph, Morphism, Morphism)>::default();
        for (a, b) in &text.merges {
            sides.nodes.extend([self.nodes[&a.name], self.nodes[&b.name]]);
            point.nodes.extend([points.add_node(sorts[&a.name]); 2]);
        }
        let glued = pushout(&self.graph, &sides, &points, &point);
        let earliest = glued.left.preimages().nodes.into_iter().flatten();
        self.names = earliest.map(|node| std::mem::take(&mut self.names[node.index()])).collect();
        self.nodes.values_mut().for_each(|node| *node = glued.left.node(*node));
        self.graph = glued.graph;
    }

    /// The same, where nodes have the lower sorts that a condition asks for.
    pub(super) fn narrowed(&self, sorts: &Sorts) -> Sketch {
        let mut graph = Graph::default();
        self.names.iter().for_each(|name| _ = graph.add_node(sorts[name.as_str()]));
        for edge in self.graph.edges() {
            graph.add_edge(self.graph.edge_type(edge), self.graph.tentacles(edge).iter().copied());
        }
        Sketch { graph, ..self.clone() }
    }

    /// Each of its names, with its sort.
    pub(super) fn sorts(&self) -> Sorts {
        self.nodes.iter().map(|(name, &node)| (name.clone(), self.graph.sort(node))).collect()
    }

    pub(super) fn finish<'a>(self, interface: impl IntoIterator<Item = &'a Name>) -> NamedGraph {
        let interface = interface.into_iter().map(|name| (name.to_string(), self.nodes[name]));
        let graph = Interfaced { interface: interface.collect(), graph: self.graph };
        NamedGraph { graph, names: self.names }
    }
}

/// Every mention of a node, those in the interface first.
pub(super) fn mentions(text: &GraphText) -> impl Iterator<Item = &Word> {
    let [interface, alone] =
        [&text.interface, &text.nodes].map(|list| list.iter().map(|(word, _)| word));
    let attached = text.edges.iter().flat_map(|edge| &edge.nodes);
    let pairs = text.merges.iter().chain(&text.differences).flat_map(|(a, b)| [a, b]);
    interface.chain(attached).chain(alone).chain(pairs)
}

fn distinct<'a>(words: impl IntoIterator<Item = &'a Word>, kind: &str) -> Result<(), Diagnostic> {
    let mut seen = HashSet::new();
    words.into_iter().find(|word| !seen.insert(&word.name)).map_or(Ok(()), |word| {
        Err(Diagnostic::new(word.span, format!("the {kind} `{}` is declared twice", word.name)))
    })
}

fn unknown<'a>(
    word: &Word,
    kind: &str,
    declared: impl ExactSizeIterator<Item = &'a str>,
) -> Diagnostic {
    const SHOWN: usize = 12;
    let rest = match declared.len() {
        0 => "none",
        1..=SHOWN => "",
        _ => " and more",
    };
    let list = declared.take(SHOWN).map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    let message = format!("unknown {kind} `{}`; the grammar declares {list}{rest}", word.name);
    Diagnostic::new(word.span, message)
}
