//! Graphs and grammars as JSON. The fields mirror the notation, and pass through the same checks.

use ambigraph_graph::Graph;
use ambigraph_syntax::{
    Diagnostic, EdgeAtom, EdgeDecl, GrammarFile, GrammarRule, GraphText, Span, Word, parse_graph,
};
use serde::Deserialize;
use serde_json::{Value, json, value::RawValue};

use super::{Grammar, NamedGraph};

const FORMAT: u32 = 1;

impl Grammar {
    /// The graph as JSON, which [`Grammar::parse`] reads.
    pub fn graph_to_json(&self, named: &NamedGraph) -> Value {
        let interface: Vec<_> = named.graph.interface.iter().map(|(name, _)| name).collect();
        let mut json = json!({"format": FORMAT, "interface": interface});
        self.write_items(&mut json, named, &Graph::default());
        json
    }

    /// The grammar as JSON, which [`Grammar::from_rules`] reads.
    pub fn to_json(&self) -> Value {
        let types = self.types();
        let sorts: Vec<_> = types.sorts().map(|sort| types.sort_name(sort)).collect();
        let edges = types.edge_types().map(|ty| {
            let sorts: Vec<_> =
                types.tentacles(ty).iter().map(|&sort| types.sort_name(sort)).collect();
            json!({"name": types.edge_name(ty), "sorts": sorts})
        });
        let items = |named, known: &Graph| {
            let mut json = json!({});
            self.write_items(&mut json, named, known);
            json
        };
        let rules = self.rules.iter().map(|rule| {
            let [left, right] = [&rule.left, &rule.right].map(|side| items(side, &Graph::default()));
            let unless = rule.unless.iter().map(|larger| items(larger, &rule.production.left));
            json!({"name": rule.name, "left": left, "right": right, "unless": Value::from_iter(unless)})
        });
        let (edges, rules) = (Value::from_iter(edges), Value::from_iter(rules));
        json!({"format": FORMAT, "sorts": sorts, "edges": edges, "rules": rules})
    }

    /// Adds the items that follow those of `known`, with which the graph begins.
    fn write_items(&self, json: &mut Value, named: &NamedGraph, known: &Graph) {
        let (types, graph) = (self.types(), &named.graph.graph);
        let nodes = graph.nodes().skip(known.node_count());
        json["nodes"] = Value::from_iter(nodes.map(
            |node| json!({"name": named.name(node), "sort": types.sort_name(graph.sort(node))}),
        ));
        json["edges"] = Value::from_iter(graph.edges().skip(known.edge_count()).map(|edge| {
            let nodes: Vec<_> =
                graph.tentacles(edge).iter().map(|&node| named.name(node)).collect();
            json!({"type": types.edge_name(graph.edge_type(edge)), "nodes": nodes})
        }));
        json["merges"] = named.merges().map(|pair| json!(pair)).collect();
    }
}

/// A value still in the source, so that an error can point to it.
type Raw<'a> = &'a RawValue;

#[derive(Deserialize)]
struct Versioned<'a> {
    #[serde(borrow)]
    format: Raw<'a>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, bound = "'de: 'a", expecting = "a graph")]
struct GraphJson<'a> {
    #[serde(rename = "format")]
    _format: u32,
    interface: Vec<Raw<'a>>,
    nodes: Vec<NodeJson<'a>>,
    edges: Vec<EdgeJson<'a>>,
    merges: Vec<[Raw<'a>; 2]>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound = "'de: 'a", expecting = "a node, with a name and a sort")]
struct NodeJson<'a> {
    name: Raw<'a>,
    sort: Option<Raw<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound = "'de: 'a", expecting = "an edge, with a type and nodes")]
struct EdgeJson<'a> {
    r#type: Raw<'a>,
    nodes: Vec<Raw<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound = "'de: 'a", expecting = "a grammar")]
struct GrammarJson<'a> {
    #[serde(rename = "format")]
    _format: u32,
    sorts: Vec<Raw<'a>>,
    edges: Vec<EdgeTypeJson<'a>>,
    rules: Vec<RuleJson<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound = "'de: 'a", expecting = "an edge type, with a name and sorts")]
struct EdgeTypeJson<'a> {
    name: Raw<'a>,
    sorts: Vec<Raw<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound = "'de: 'a", expecting = "a rule, with a name and two sides")]
struct RuleJson<'a> {
    name: Raw<'a>,
    left: GraphJson<'a>,
    right: GraphJson<'a>,
    #[serde(default)]
    unless: Vec<GraphJson<'a>>,
}

pub(super) fn read_graph(source: &str) -> Result<GraphText, Diagnostic> {
    let reader = Reader { source };
    reader.graph(&reader.document()?)
}

pub(super) fn read_grammar(source: &str) -> Result<GrammarFile, Diagnostic> {
    let reader = Reader { source };
    let grammar: GrammarJson = reader.document()?;
    let edges = each(&grammar.edges, |edge| {
        Ok(EdgeDecl { name: reader.declared(edge.name)?, sorts: reader.words(&edge.sorts)? })
    })?;
    let rules = each(&grammar.rules, |rule| {
        Ok(GrammarRule {
            name: reader.declared(rule.name)?,
            left: reader.graph(&rule.left)?,
            right: reader.graph(&rule.right)?,
            unless: each(&rule.unless, |graph| reader.graph(graph))?,
        })
    })?;
    Ok(GrammarFile { sorts: each(&grammar.sorts, |sort| reader.declared(sort))?, edges, rules })
}

fn each<A, B>(
    list: &[A],
    read: impl Fn(&A) -> Result<B, Diagnostic>,
) -> Result<Vec<B>, Diagnostic> {
    list.iter().map(read).collect()
}

struct Reader<'a> {
    source: &'a str,
}

impl<'a> Reader<'a> {
    /// Reads the version first, because a later one may have other fields.
    fn document<T: Deserialize<'a>>(&self) -> Result<T, Diagnostic> {
        let Versioned { format } =
            serde_json::from_str(self.source).map_err(|e| self.locate(&e))?;
        if format.get() != FORMAT.to_string() {
            let message = format!("this version of ambigraph reads only format {FORMAT}");
            return Err(Diagnostic::new(self.span(format), message));
        }
        serde_json::from_str(self.source).map_err(|error| self.locate(&error))
    }

    fn graph(&self, graph: &GraphJson<'_>) -> Result<GraphText, Diagnostic> {
        Ok(GraphText {
            interface: each(&graph.interface, |name| Ok((self.word(name)?, None)))?,
            nodes: each(&graph.nodes, |node| {
                Ok((self.word(node.name)?, node.sort.map(|sort| self.word(sort)).transpose()?))
            })?,
            edges: each(&graph.edges, |edge| {
                Ok(EdgeAtom { name: self.word(edge.r#type)?, nodes: self.words(&edge.nodes)? })
            })?,
            merges: each(&graph.merges, |[a, b]| Ok((self.word(a)?, self.word(b)?)))?,
        })
    }

    fn words(&self, list: &[Raw<'_>]) -> Result<Vec<Word>, Diagnostic> {
        each(list, |raw| self.word(raw))
    }

    /// A string that the notation reads as one name, so that whatever is printed parses back.
    fn word(&self, raw: Raw<'_>) -> Result<Word, Diagnostic> {
        let span = self.span(raw);
        let text: String = serde_json::from_str(raw.get()).unwrap_or_default();
        let node =
            parse_graph(&format!("{text}: sort")).ok().and_then(|mut graph| graph.nodes.pop());
        match node {
            Some((word, _)) if word.span.end - word.span.start == text.len() => {
                Ok(Word { span, ..word })
            }
            _ => Err(Diagnostic::new(
                span,
                "expected a name in a string, such as \"a\" or \"node_1\"",
            )),
        }
    }

    /// The name of a sort, an edge or a rule. Only a node may be a number or a variable.
    fn declared(&self, raw: Raw<'_>) -> Result<Word, Diagnostic> {
        let word = self.word(raw)?;
        match word.name.starts_with(|first: char| first == '?' || first.is_ascii_digit()) {
            true => Err(Diagnostic::new(word.span, "this name must start with a letter or `_`")),
            false => Ok(word),
        }
    }

    fn span(&self, raw: Raw<'_>) -> Span {
        let start = raw.get().as_ptr().addr() - self.source.as_ptr().addr();
        Span { start, end: start + raw.get().len() }
    }

    fn locate(&self, error: &serde_json::Error) -> Diagnostic {
        let before = self.source.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let start = self.source.floor_char_boundary(offset);
        let message = error.to_string();
        let message = message.rsplit_once(" at line ").map_or(&*message, |(reason, _)| reason);
        Diagnostic::new(Span { start, end: start }, message)
    }
}
