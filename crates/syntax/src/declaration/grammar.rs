//! The declarations of a plain graph grammar.

use super::{Declaration, distinct, rule_parts};
use crate::{
    Diagnostic, EdgeDecl, GrammarFile, GrammarRule, GraphText, Word, cursor::Cursor,
    diagnostic::count, graph_text::graph_body,
};

pub(super) fn read(declarations: &[Declaration<'_>]) -> Result<GrammarFile, Diagnostic> {
    let mut file = GrammarFile { sorts: Vec::new(), edges: Vec::new(), rules: Vec::new() };
    let sort = |cursor: &mut Cursor| cursor.expect_word("a sort");
    for Declaration { keyword, mut rest } in declarations.iter().cloned() {
        match keyword.name.as_str() {
            "sort" => file.sorts.extend(rest.separated(sort)?),
            "edge" => file.edges.extend(rest.separated(|cursor| {
                let name = cursor.expect_word("the edge's name")?;
                Ok(EdgeDecl { name, sorts: cursor.arguments(sort)?.unwrap_or_default() })
            })?),
            _ => {
                file.rules.push(rule(rest)?);
                continue;
            }
        }
        rest.expect_end("the end of the line")?;
    }

    distinct(&file.sorts, "sort")?;
    distinct(file.edges.iter().map(|edge| &edge.name), "edge")?;
    distinct(file.rules.iter().map(|rule| &rule.name), "rule")?;
    file.edges.iter().flat_map(|edge| &edge.sorts).try_for_each(|sort| file.check_sort(sort))?;
    for rule in &file.rules {
        [&rule.left, &rule.right]
            .into_iter()
            .chain(&rule.unless)
            .try_for_each(|graph| file.check(graph))?;
    }
    Ok(file)
}

fn rule(cursor: Cursor<'_>) -> Result<GrammarRule, Diagnostic> {
    let parts = rule_parts(cursor, '=')?;
    let condition = |cursor: Cursor| {
        if cursor.is_done() {
            Err(cursor.expected("a graph after `unless`"))
        } else {
            graph_body(cursor)
        }
    };
    Ok(GrammarRule {
        name: parts.name,
        left: graph_body(parts.left)?,
        right: graph_body(parts.right)?,
        unless: parts.unless.into_iter().map(condition).collect::<Result<_, _>>()?,
    })
}

impl GrammarFile {
    /// Checks that `graph` uses declared sorts and edges alone, each edge with its arity.
    pub fn check(&self, graph: &GraphText) -> Result<(), Diagnostic> {
        let nodes = graph.interface.iter().chain(&graph.nodes);
        nodes.filter_map(|(_, sort)| sort.as_ref()).try_for_each(|sort| self.check_sort(sort))?;
        for edge in &graph.edges {
            let declared = self.edges.iter().find(|declared| declared.name.name == edge.name.name);
            let arity =
                declared.ok_or_else(|| edge.name.error("edge", "is not declared"))?.sorts.len();
            if arity != edge.nodes.len() {
                let problem = format!("takes {}, not {}", count(arity, "node"), edge.nodes.len());
                return Err(edge.name.error("edge", &problem));
            }
        }
        Ok(())
    }

    fn check_sort(&self, sort: &Word) -> Result<(), Diagnostic> {
        let declared = self.sorts.iter().any(|declared| declared.name == sort.name);
        if declared { Ok(()) } else { Err(sort.error("sort", "is not declared")) }
    }
}
