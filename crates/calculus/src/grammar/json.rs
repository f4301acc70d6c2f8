//! Graphs and grammars as JSON. The fields mirror the notation, and pass through the same checks.

use ambigraph_graph::{Graph, Node};
use ambigraph_syntax::{
    Among, Diagnostic, EdgeAtom, EdgeDecl, GrammarFile, GrammarRule, GraphText,
    MAX_CONDITION_DEPTH, Span, Unless, Word, parse_graph,
};
use serde::Deserialize;
use serde_json::{Value, json, value::RawValue};

use super::{Forbidden, Grammar, NamedGraph, options};

const FORMAT: u32 = 1;

impl Grammar {
    /// The graph as JSON, which [`Grammar::parse`] reads.
    pub fn graph_to_json(&self, named: &NamedGraph) -> Value {
        let interface: Vec<_> = named.graph.interface.iter().map(|(name, _)| name).collect();
        let mut json = json!({"format": FORMAT, "interface": interface});
        self.write_items(&mut json, named, None);
        json
    }

    /// The grammar as JSON, which [`Grammar::from_rules`] reads.
    pub fn to_json(&self) -> Value {
        let types = self.types();
        let sorts: Vec<_> = types.sorts().map(|sort| types.sort_name(sort)).collect();
        let edges = self.declarations.edge_types().map(|ty| {
            let sorts: Vec<_> =
                types.tentacles(ty).iter().map(|&sort| types.sort_name(sort)).collect();
            json!({"name": types.edge_name(ty), "sorts": sorts})
        });
        let rules = self.rules.iter().map(|rule| {
            let (left, mut right) =
                (self.matched(&rule.left, &Graph::default(), &rule.apart), json!({}));
            self.write_items(&mut right, &rule.right, None);
            let unless = self.conditions_json(&rule.production.left, &rule.unless);
            let mut json =
                json!({"name": rule.name, "left": left, "right": right, "unless": unless});
            add(&mut json, "options", options::words(rule.production.options, self.options));
            if rule.production.priority != 0 {
                json["priority"] = rule.production.priority.into();
            }
            json
        });
        let (edges, rules) = (Value::from_iter(edges), Value::from_iter(rules));
        let mut json = json!({"format": FORMAT, "sorts": sorts, "edges": edges, "rules": rules});
        add(&mut json, "options", self.options());
        let subsorts = self.declarations.subsorts.iter();
        add(
            &mut json,
            "subsorts",
            subsorts.map(|&(a, b)| json!([a, b].map(|it| types.sort_name(it)))),
        );
        json
    }

    fn conditions_json(&self, known: &Graph, all: &[Forbidden]) -> Vec<Value> {
        let condition = |Forbidden { graph, apart, unless }: &Forbidden| {
            let mut json = self.matched(graph, known, apart);
            add(&mut json, "unless", self.conditions_json(&graph.graph.graph, unless));
            json
        };
        all.iter().map(condition).collect()
    }

    /// A left side or an `unless` graph.
    fn matched(&self, named: &NamedGraph, known: &Graph, apart: &[[Node; 2]]) -> Value {
        let mut json = json!({});
        self.write_items(&mut json, named, Some(known));
        add(
            &mut json,
            "differences",
            apart.iter().map(|pair| json!(pair.map(|it| named.name(it)))),
        );
        json
    }

    /// Adds the items of a graph. One that is matched begins with what is `known`, which is left out.
    fn write_items(&self, json: &mut Value, named: &NamedGraph, known: Option<&Graph>) {
        let (types, graph) = (self.types(), &named.graph.graph);
        let is_known = |node: Node| {
            known.is_some_and(|it| {
                node.index() < it.node_count() && it.sort(node) == graph.sort(node)
            })
        };
        let nodes = graph.nodes().filter(|&node| !is_known(node));
        json["nodes"] = Value::from_iter(nodes.map(
            |node| json!({"name": named.name(node), "sort": types.sort_name(graph.sort(node))}),
        ));
        json["edges"] =
            Value::from_iter(graph.edges().skip(known.map_or(0, Graph::edge_count)).map(|edge| {
                let nodes: Vec<_> =
                    graph.tentacles(edge).iter().map(|&node| named.name(node)).collect();
                let mut json =
                    json!({"type": types.edge_name(graph.edge_type(edge)), "nodes": nodes});
                if let Some((is_negated, listed)) = known.and_then(|_| self.list_at(graph, edge)) {
                    json[if *is_negated { "except" } else { "among" }] =
                        listed.iter().map(|&ty| types.edge_name(ty)).collect();
                }
                json
            }));
        json["merges"] = named.merges().map(|pair| json!(pair)).collect();
    }
}

/// Adds a field that is left out if it is empty.
fn add<T: Into<Value>>(json: &mut Value, field: &str, items: impl IntoIterator<Item = T>) {
    let items = Vec::from_iter(items);
    if !items.is_empty() {
        json[field] = items.into();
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
    differences: Vec<[Raw<'a>; 2]>,
    unless: Vec<Raw<'a>>,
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
    among: Option<Vec<Raw<'a>>>,
    except: Option<Vec<Raw<'a>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound = "'de: 'a", expecting = "a grammar")]
struct GrammarJson<'a> {
    #[serde(rename = "format")]
    _format: u32,
    #[serde(default)]
    options: Vec<Raw<'a>>,
    sorts: Vec<Raw<'a>>,
    #[serde(default)]
    subsorts: Vec<[Raw<'a>; 2]>,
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
    unless: Vec<Raw<'a>>,
    #[serde(default)]
    options: Vec<Raw<'a>>,
    #[serde(default)]
    priority: i32,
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
            priority: rule.priority,
            options: reader.words(&rule.options)?,
            left: reader.graph(&rule.left)?,
            right: reader.graph(&rule.right)?,
            unless: each(&rule.unless, |graph| reader.unless(graph, 1))?,
        })
    })?;
    let (sorts, subsorts) =
        (each(&grammar.sorts, |sort| reader.declared(sort))?, reader.pairs(&grammar.subsorts)?);
    Ok(GrammarFile { options: reader.words(&grammar.options)?, sorts, subsorts, edges, rules })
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

    fn unless(&self, raw: Raw<'_>, depth: usize) -> Result<Unless, Diagnostic> {
        let span = self.span(raw);
        if depth > MAX_CONDITION_DEPTH {
            return Err(Diagnostic::new(
                span,
                format!("`unless` nests at most {MAX_CONDITION_DEPTH} deep"),
            ));
        }
        let located = |error| Reader { source: raw.get() }.locate(&error).within(span);
        let mut graph: GraphJson = serde_json::from_str(raw.get()).map_err(located)?;
        let unless =
            each(&std::mem::take(&mut graph.unless), |inner| self.unless(inner, depth + 1))?;
        Ok(Unless { graph: self.graph(&graph)?, unless })
    }

    fn edge(&self, edge: &EdgeJson<'_>) -> Result<EdgeAtom, Diagnostic> {
        let name = self.word(edge.r#type)?;
        let among = match (&edge.among, &edge.except) {
            (None, None) => None,
            (Some(listed), None) | (None, Some(listed)) if name.name.starts_with('?') => {
                Some(Among { is_negated: edge.except.is_some(), types: self.words(listed)? }.into())
            }
            _ => {
                return Err(Diagnostic::new(
                    name.span,
                    "only a wildcard has `among` or `except`, and not both",
                ));
            }
        };
        Ok(EdgeAtom { name, among, nodes: self.words(&edge.nodes)? })
    }

    fn pairs(&self, pairs: &[[Raw<'_>; 2]]) -> Result<Vec<(Word, Word)>, Diagnostic> {
        each(pairs, |[a, b]| Ok((self.word(a)?, self.word(b)?)))
    }

    fn graph(&self, graph: &GraphJson<'_>) -> Result<GraphText, Diagnostic> {
        if let Some(inner) = graph.unless.first() {
            return Err(Diagnostic::new(
                self.span(inner),
                "only a rule, or an `unless` graph, has `unless`",
            ));
        }
        Ok(GraphText {
            interface: each(&graph.interface, |name| Ok((self.word(name)?, None)))?,
            nodes: each(&graph.nodes, |node| {
                Ok((self.word(node.name)?, node.sort.map(|sort| self.word(sort)).transpose()?))
            })?,
            edges: each(&graph.edges, |edge| self.edge(edge))?,
            merges: self.pairs(&graph.merges)?,
            differences: self.pairs(&graph.differences)?,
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
