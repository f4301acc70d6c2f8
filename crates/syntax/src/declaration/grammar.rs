//! The declarations of a plain graph grammar. Its sorts and arities are checked when its graphs
//! are built, as are those of a grammar that comes as JSON.

use super::{Declaration, rule_parts};
use crate::{
    Diagnostic, EdgeDecl, GrammarFile, GrammarRule, cursor::Cursor, graph_text::graph_body,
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
