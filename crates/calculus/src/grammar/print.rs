//! Graphs, labels and grammars in their notation.

use ambigraph_graph::{Edge, Graph, Node};

use super::{Grammar, GraphLabel, GraphRule, NamedGraph};

impl Grammar {
    /// The graph as [`Grammar::parse`] reads it: `a |- link(a, b)`.
    pub fn print(&self, named: &NamedGraph) -> String {
        let (graph, interface) = (&named.graph.graph, &named.graph.interface);
        let body = self.body(graph, &named.names, 0, images(interface), named.merges());
        if interface.is_empty() {
            body
        } else {
            format!("{} |- {body}", self.inputs(graph, interface))
        }
    }

    /// The cospan `J → F ← K` as `a |- link(a, ?x) -| a, ?x`, or `-` for an identity, with its
    /// conditions after it.
    pub fn print_label(&self, label: &GraphLabel) -> String {
        self.print_context(label) + &unless(self.print_conditions(label))
    }

    /// The cospan of a label alone.
    pub(super) fn print_context(&self, label: &GraphLabel) -> String {
        if label.is_identity() {
            return "-".to_owned();
        }
        let context = &label.context;
        let inputs = self.inputs(&context.graph, &context.inputs);
        let body = self.body(&context.graph, &label.names, 0, images(&context.inputs), []);
        let outputs: Vec<_> = context.outputs.iter().map(|(name, _)| name.as_str()).collect();
        format!("{inputs} |- {body} -| {}", outputs.join(", ")).trim().to_owned()
    }

    /// Each graph that a larger context must not hold.
    pub(super) fn print_conditions(&self, label: &GraphLabel) -> Vec<String> {
        let body =
            |n: &NamedGraph| self.body(&n.graph.graph, &n.names, 0, images(&n.graph.interface), []);
        label.unless.iter().map(body).collect()
    }

    /// A rule without its name: `link(a, b) => a, b unless token(a)`.
    pub fn print_rule(&self, rule: &GraphRule) -> String {
        let side =
            |side: &NamedGraph| self.body(&side.graph.graph, &side.names, 0, [], side.merges());
        let conditions = self.beyond_left(rule, &rule.left.names);
        format!("{} => {}{}", side(&rule.left), side(&rule.right), unless(conditions))
    }

    /// The grammar as a rule file.
    pub fn to_rules(&self) -> String {
        let types = self.types();
        let sorts = types.sorts().map(|sort| format!("sort {}\n", types.sort_name(sort)));
        let edges = types.edge_types().map(|ty| {
            let sorts: Vec<_> =
                types.tentacles(ty).iter().map(|&sort| types.sort_name(sort)).collect();
            format!("edge {}({})\n", types.edge_name(ty), sorts.join(", "))
        });
        let rules = self
            .rules
            .iter()
            .map(|rule| format!("rule {}: {}\n", rule.name, self.print_rule(rule)));
        ["format 1\n".to_owned()].into_iter().chain(sorts).chain(edges).chain(rules).collect()
    }

    /// What each `unless` graph has beyond `L`, with these names for the nodes of `L`.
    pub(super) fn beyond_left(&self, rule: &GraphRule, names: &[String]) -> Vec<String> {
        let left = &rule.production.left;
        let beyond = |larger: &NamedGraph| {
            let names = [names, &larger.names[names.len()..]].concat();
            self.body(&larger.graph.graph, &names, left.edge_count(), left.nodes(), [])
        };
        rule.unless.iter().map(beyond).collect()
    }

    /// The edges from `first_edge` on, the nodes that neither they nor `shown` have, and `merges`.
    pub(super) fn body<'a>(
        &self,
        graph: &Graph,
        names: &[String],
        first_edge: usize,
        shown: impl IntoIterator<Item = Node>,
        merges: impl IntoIterator<Item = [&'a str; 2]>,
    ) -> String {
        let mut hidden = isolated(graph);
        shown.into_iter().for_each(|node| hidden[node.index()] = false);
        let edges = graph.edges().skip(first_edge).map(|edge| self.edge(graph, names, edge));
        let alone = graph.nodes().filter(|node| hidden[node.index()]);
        let alone = alone.map(|node| self.with_sort(graph, node, &names[node.index()]));
        let merges = merges.into_iter().map(|[a, b]| format!("{a} = {b}"));
        let items: Vec<_> = edges.chain(alone).chain(merges).collect();
        if items.is_empty() { "0".to_owned() } else { items.join(", ") }
    }

    /// Some edges of a graph alone.
    pub(crate) fn print_edges(
        &self,
        named: &NamedGraph,
        edges: impl Iterator<Item = Edge>,
    ) -> String {
        Vec::from_iter(edges.map(|edge| self.edge(&named.graph.graph, &named.names, edge)))
            .join(", ")
    }

    fn edge(&self, graph: &Graph, names: &[String], edge: Edge) -> String {
        let nodes =
            Vec::from_iter(graph.tentacles(edge).iter().map(|it| names[it.index()].as_str()));
        format!("{}({})", self.types().edge_name(graph.edge_type(edge)), nodes.join(", "))
    }

    fn inputs(&self, graph: &Graph, interface: &[(String, Node)]) -> String {
        let isolated = isolated(graph);
        let entry = |(name, node): &(String, Node)| match isolated[node.index()] {
            true => self.with_sort(graph, *node, name),
            false => name.clone(),
        };
        interface.iter().map(entry).collect::<Vec<_>>().join(", ")
    }

    fn with_sort(&self, graph: &Graph, node: Node, name: &str) -> String {
        match self.types().sorts().len() {
            // Alone, `0` is the empty graph.
            1 if name != "0" && !self.declarations.is_flag(name) => name.to_owned(),
            _ => format!("{name}: {}", self.types().sort_name(graph.sort(node))),
        }
    }
}

/// For each node, whether no edge touches it.
pub(super) fn isolated(graph: &Graph) -> Vec<bool> {
    let mut isolated = vec![true; graph.node_count()];
    graph.edges().flat_map(|edge| graph.tentacles(edge)).for_each(|n| isolated[n.index()] = false);
    isolated
}

fn images(interface: &[(String, Node)]) -> impl Iterator<Item = Node> {
    interface.iter().map(|&(_, node)| node)
}

fn unless(conditions: Vec<String>) -> String {
    conditions.iter().flat_map(|condition| [" unless ", condition]).collect()
}
