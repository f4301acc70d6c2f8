//! Graphs, labels and grammars in their notation.

use ambigraph_graph::{Edge, EdgeType, Graph, Node};
use ambigraph_rewrite::Options;

use super::{Forbidden, Grammar, GraphLabel, GraphRule, NamedGraph, options};

impl Grammar {
    /// The graph as [`Grammar::parse`] reads it: `a |- link(a, b)`.
    pub fn print(&self, named: &NamedGraph) -> String {
        let (graph, interface) = (&named.graph.graph, &named.graph.interface);
        let body = self.body(graph, &named.names, images(interface), named.merges());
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
        let body = self.body(&context.graph, &label.names, images(&context.inputs), []);
        let outputs: Vec<_> = context.outputs.iter().map(|(name, _)| name.as_str()).collect();
        format!("{inputs} |- {body} -| {}", outputs.join(", ")).trim().to_owned()
    }

    /// Each graph that a larger context must not hold.
    pub(super) fn print_conditions(&self, label: &GraphLabel) -> Vec<String> {
        let body =
            |n: &NamedGraph| self.body(&n.graph.graph, &n.names, images(&n.graph.interface), []);
        label.unless.iter().map(body).collect()
    }

    /// A rule without its name: `link(a, b) => a, b unless token(a)`.
    pub fn print_rule(&self, rule: &GraphRule) -> String {
        let (left, right) = (&rule.left, &rule.right);
        let alone = isolated(&right.graph.graph);
        let kept = images(&right.graph.interface).filter(|node| !alone[node.index()]);
        // The left side has given each wildcard its list.
        let edges = right
            .graph
            .graph
            .edges()
            .map(|edge| self.edge(&right.graph.graph, &right.names, edge, false));
        let right = self.items(
            &right.graph.graph,
            &right.names,
            edges,
            kept,
            equations(right.merges(), "="),
        );
        let conditions = unless(self.beyond_left(rule, &left.names));
        format!(
            "{} => {right}{conditions}",
            self.beyond(&Graph::default(), left, &left.names, &rule.apart)
        )
    }

    /// What stands in brackets after a rule's name.
    pub fn rule_options(&self, rule: &GraphRule) -> Vec<String> {
        let priority = (rule.production.priority != 0)
            .then(|| format!("priority {}", rule.production.priority));
        let words = options::words(rule.production.options, self.options);
        priority.into_iter().chain(words.into_iter().map(String::from)).collect()
    }

    /// The words after `option`.
    pub fn options(&self) -> Vec<&'static str> {
        options::words(self.options, Options::default())
    }

    /// The grammar as a rule file.
    pub fn to_rules(&self) -> String {
        let types = self.types();
        let mut lines = vec!["format 1".to_owned()];
        lines.extend(
            Some(self.options())
                .filter(|it| !it.is_empty())
                .map(|it| format!("option {}", it.join(", "))),
        );
        lines.extend(types.sorts().map(|sort| {
            let above = self.declarations.subsorts.iter().filter(|pair| pair.0 == sort);
            let above = Vec::from_iter(above.map(|pair| types.sort_name(pair.1))).join(" & ");
            format!(
                "sort {}{}{above}",
                types.sort_name(sort),
                if above.is_empty() { "" } else { " < " }
            )
        }));
        lines.extend(self.declarations.edge_types().map(|ty| {
            let sorts =
                Vec::from_iter(types.tentacles(ty).iter().map(|&sort| types.sort_name(sort)));
            format!("edge {}({})", types.edge_name(ty), sorts.join(", "))
        }));
        lines.extend(self.rules.iter().map(|rule| match self.rule_options(rule).join(", ") {
            none if none.is_empty() => format!("rule {}: {}", rule.name, self.print_rule(rule)),
            options => format!("rule {} [{options}]: {}", rule.name, self.print_rule(rule)),
        }));
        lines.join("\n") + "\n"
    }

    /// What each `unless` graph has beyond `L`, with these names for the nodes of `L`.
    pub(super) fn beyond_left(&self, rule: &GraphRule, names: &[String]) -> Vec<String> {
        self.conditions(&rule.production.left, names, &rule.unless)
    }

    fn conditions(&self, matched: &Graph, names: &[String], all: &[Forbidden]) -> Vec<String> {
        let condition = |Forbidden { graph: larger, apart, unless: inner }: &Forbidden| {
            let names = [names, &larger.names[names.len()..]].concat();
            let own = self.beyond(matched, larger, &names, apart);
            let inner = unless(self.conditions(&larger.graph.graph, &names, inner));
            if inner.is_empty() { own } else { format!("({own}{inner})") }
        };
        all.iter().map(condition).collect()
    }

    /// What a graph of a rule asks for beyond `matched`, with which it begins.
    fn beyond(
        &self,
        matched: &Graph,
        larger: &NamedGraph,
        names: &[String],
        apart: &[[Node; 2]],
    ) -> String {
        let graph = &larger.graph.graph;
        let edges = graph.edges().skip(matched.edge_count());
        let edges =
            edges.map(|edge| self.edge(graph, names, edge, self.list_at(graph, edge).is_some()));
        let known = matched.nodes().filter(|&node| matched.sort(node) == graph.sort(node));
        let apart = apart.iter().map(|pair| pair.map(|node| names[node.index()].as_str()));
        self.items(graph, names, edges, known, equations(apart, "!="))
    }

    /// The list of a wildcard, if it has one and this is its first edge in a matched graph.
    pub(super) fn list_at(&self, graph: &Graph, edge: Edge) -> Option<&(bool, Vec<EdgeType>)> {
        let is_first =
            || graph.edges().find(|&it| graph.edge_type(it) == graph.edge_type(edge)) == Some(edge);
        self.declarations.lists.get(&graph.edge_type(edge)).filter(|_| is_first())
    }

    /// The edges, the nodes that neither they nor `shown` have, and `merges`.
    fn body<'a>(
        &self,
        graph: &Graph,
        names: &[String],
        shown: impl IntoIterator<Item = Node>,
        merges: impl IntoIterator<Item = [&'a str; 2]>,
    ) -> String {
        let edges = graph.edges().map(|edge| self.edge(graph, names, edge, false));
        self.items(graph, names, edges, shown, equations(merges, "="))
    }

    /// `edges`, then the nodes whose sorts neither the graph's edges nor `shown` give, and then `rest`.
    fn items(
        &self,
        graph: &Graph,
        names: &[String],
        edges: impl Iterator<Item = String>,
        shown: impl IntoIterator<Item = Node>,
        rest: impl Iterator<Item = String>,
    ) -> String {
        let mut hidden = self.unsorted(graph);
        shown.into_iter().for_each(|node| hidden[node.index()] = false);
        let alone = graph.nodes().filter(|node| hidden[node.index()]);
        let alone = alone.map(|node| self.with_sort(graph, node, &names[node.index()]));
        let items: Vec<_> = edges.chain(alone).chain(rest).collect();
        if items.is_empty() { "0".to_owned() } else { items.join(", ") }
    }

    /// For each node, whether no edge takes just its sort.
    fn unsorted(&self, graph: &Graph) -> Vec<bool> {
        let (types, mut unsorted) = (self.types(), vec![true; graph.node_count()]);
        for (ty, nodes) in graph.edges().map(|edge| (graph.edge_type(edge), graph.tentacles(edge)))
        {
            let tells = types.choices(ty).is_none() || types.sorts().len() == 1;
            for (&node, &sort) in nodes.iter().zip(types.tentacles(ty)) {
                unsorted[node.index()] &= !(tells && sort == graph.sort(node));
            }
        }
        unsorted
    }

    /// Some edges of a graph alone.
    pub(crate) fn print_edges(
        &self,
        named: &NamedGraph,
        edges: impl Iterator<Item = Edge>,
    ) -> String {
        Vec::from_iter(edges.map(|edge| self.edge(&named.graph.graph, &named.names, edge, false)))
            .join(", ")
    }

    fn edge(&self, graph: &Graph, names: &[String], edge: Edge, has_list: bool) -> String {
        let (types, ty) = (self.types(), graph.edge_type(edge));
        let nodes =
            Vec::from_iter(graph.tentacles(edge).iter().map(|it| names[it.index()].as_str()));
        let list = has_list.then(|| &self.declarations.lists[&ty]).map(|(is_negated, listed)| {
            let listed = Vec::from_iter(listed.iter().map(|&ty| types.edge_name(ty)));
            format!("[{}{}]", if *is_negated { "^" } else { "" }, listed.join(", "))
        });
        format!("{}{}({})", types.edge_name(ty), list.unwrap_or_default(), nodes.join(", "))
    }

    fn inputs(&self, graph: &Graph, interface: &[(String, Node)]) -> String {
        let unsorted = self.unsorted(graph);
        let entry = |(name, node): &(String, Node)| match unsorted[node.index()] {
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

fn equations<'a>(
    pairs: impl IntoIterator<Item = [&'a str; 2]>,
    sign: &str,
) -> impl Iterator<Item = String> {
    pairs.into_iter().map(move |[a, b]| format!("{a} {sign} {b}"))
}

fn unless(conditions: Vec<String>) -> String {
    conditions.iter().flat_map(|condition| [" unless ", condition]).collect()
}
