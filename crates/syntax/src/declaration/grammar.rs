//! The declarations of a plain graph grammar. Its sorts and arities are checked when its graphs
//! are built, as are those of a grammar that comes as JSON.

use super::{Declaration, conditions, rule_parts};
use crate::{
    Diagnostic, EdgeDecl, GrammarFile, GrammarRule, MAX_CONDITION_DEPTH, Unless, Word,
    cursor::Cursor, graph_text::graph_body, lexer::Lexeme, limits::exceeded,
};

pub(super) fn read(declarations: &[Declaration<'_>]) -> Result<GrammarFile, Diagnostic> {
    let mut file = GrammarFile::default();
    for Declaration { keyword, mut rest } in declarations.iter().cloned() {
        match keyword.name.as_str() {
            "option" => file.options.extend(rest.separated(option)?),
            "sort" => _ = rest.separated(|cursor| declare_sort(cursor, &mut file))?,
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

fn option(cursor: &mut Cursor<'_>) -> Result<Word, Diagnostic> {
    cursor.expect_word("an option")
}

fn sort(cursor: &mut Cursor<'_>) -> Result<Word, Diagnostic> {
    cursor.expect_word("a sort")
}

/// Reads `van`, `van < vehicle` or `van < vehicle & room`.
fn declare_sort(cursor: &mut Cursor<'_>, file: &mut GrammarFile) -> Result<(), Diagnostic> {
    let (name, mut separator) = (sort(cursor)?, '<');
    while cursor.eat(separator) {
        file.subsorts.push((name.clone(), sort(cursor)?));
        separator = '&';
    }
    file.sorts.push(name);
    Ok(())
}

fn rule(mut cursor: Cursor<'_>) -> Result<GrammarRule, Diagnostic> {
    let name = cursor.expect_word("the rule's name")?;
    let (mut priority, mut options) = (None, Vec::new());
    if cursor.eat('[') {
        cursor.separated(|cursor| {
            match option(cursor)? {
                word if word.name.as_str() != "priority" => options.push(word),
                word if priority.is_some() => return Err(word.error("option", "is given twice")),
                _ => priority = Some(number(cursor)?),
            }
            Ok(())
        })?;
        cursor.expect(']')?;
    }
    let parts = rule_parts(cursor, '=')?;
    Ok(GrammarRule {
        name,
        priority: priority.unwrap_or(0),
        options,
        left: graph_body(parts.left)?,
        right: graph_body(parts.right)?,
        unless: parts.unless.into_iter().map(|it| unless(it, 1)).collect::<Result<_, _>>()?,
    })
}

fn number(cursor: &mut Cursor<'_>) -> Result<i32, Diagnostic> {
    let sign = if cursor.eat('-') { "-" } else { "" };
    let value = match cursor.peek() {
        Lexeme::Number(digits) => format!("{sign}{digits}").parse().ok(),
        _ => None,
    };
    let value = value
        .ok_or_else(|| cursor.expected("a whole number between -2147483648 and 2147483647"))?;
    cursor.at += 1;
    Ok(value)
}

fn unless(mut cursor: Cursor<'_>, depth: usize) -> Result<Unless, Diagnostic> {
    if depth > MAX_CONDITION_DEPTH {
        return Err(exceeded(cursor.span(), MAX_CONDITION_DEPTH, "`unless`, one inside the other"));
    }
    let mut inner = Vec::new();
    if cursor.is('(') {
        let end = cursor.past_group().ok_or_else(|| cursor.error("this `(` is never closed"))?;
        end.expect_end("`unless` or the end")?;
        (cursor, inner) = conditions(cursor.next().until(end.back(1)));
    }
    if cursor.is_done() {
        return Err(cursor.expected("a graph after `unless`"));
    }
    let graph = graph_body(cursor)?;
    Ok(Unless {
        graph,
        unless: inner.into_iter().map(|it| unless(it, depth + 1)).collect::<Result<_, _>>()?,
    })
}
