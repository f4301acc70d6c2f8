//! The declarations of a calculus. Its signature is read first, so their order is free.

use super::{Declaration, distinct, operator, rule_parts};
use crate::{
    BarbDecl, CalculusFile, Condition, Diagnostic, NameDecl, RuleDecl, cursor::Cursor,
    notation::Notations, parser::parse_located,
};

pub(super) fn read(declarations: &[Declaration<'_>]) -> Result<CalculusFile, Diagnostic> {
    let signature = operator::signature(declarations)?;
    let notations = Notations::new(&signature, true);
    let (mut rules, mut barbs, mut names) = (Vec::new(), Vec::new(), Vec::new());
    for Declaration { keyword, mut rest } in declarations.iter().cloned() {
        match keyword.name.as_str() {
            "rule" => rules.push(rule(&notations, rest, false)?),
            "extra" if rest.eat_word("rule") => rules.push(rule(&notations, rest, true)?),
            "extra" => return Err(rest.expected("`rule`")),
            "barb" => {
                let name = rest.expect_word("the observed name")?;
                rest.expect(':')?;
                barbs.push(BarbDecl { name, pattern: parse_located(&notations, rest)? });
            }
            "name" => names.push(name(&notations, rest)?),
            _ => {}
        }
    }

    distinct(rules.iter().map(|rule| &rule.name), "rule")?;
    for NameDecl { rule, .. } in &names {
        if !rules.iter().any(|declared| declared.name.name == rule.name) {
            return Err(rule.error("rule", "is not declared"));
        }
    }
    Ok(CalculusFile { signature, rules, barbs, names })
}

fn rule(
    notations: &Notations<'_>,
    cursor: Cursor<'_>,
    extra: bool,
) -> Result<RuleDecl, Diagnostic> {
    let parts = rule_parts(cursor, '-')?;
    let left = parse_located(notations, parts.left)?;
    let right = parse_located(notations, parts.right)?;
    let mut unless = Vec::new();
    for mut cursor in parts.unless {
        unless.extend(cursor.separated(condition)?);
        cursor.expect_end("the end of the rule")?;
    }
    Ok(RuleDecl { name: parts.name, extra, left, right, unless })
}

/// `R knows y`.
fn condition(cursor: &mut Cursor<'_>) -> Result<Condition, Diagnostic> {
    let variable = cursor.expect_word("a process variable")?;
    if !cursor.eat_word("knows") {
        return Err(cursor.expected("`knows`, as in `unless R knows y`"));
    }
    Ok(Condition { variable, scope: cursor.expect_word("the name of a box")? })
}

/// `NAME of RULE` or `NAME of RULE: PART`.
fn name(notations: &Notations<'_>, mut cursor: Cursor<'_>) -> Result<NameDecl, Diagnostic> {
    let name = cursor.expect_word("the derived rule's name")?;
    if !cursor.eat_word("of") {
        return Err(cursor.expected("`of`"));
    }
    let rule = cursor.expect_word("a rule's name")?;
    if cursor.eat(':') {
        return Ok(NameDecl { name, rule, part: Some(parse_located(notations, cursor)?) });
    }
    cursor.expect_end("`:` or the end of the line")?;
    Ok(NameDecl { name, rule, part: None })
}
