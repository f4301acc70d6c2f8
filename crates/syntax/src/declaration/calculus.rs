//! The declarations of a calculus. Its signature is read first, so their order is free.

use super::{Declaration, distinct, operator, rule_parts};
use crate::{
    BarbDecl, CalculusFile, Condition, Diagnostic, Located, Name, NameDecl, Proviso, RuleDecl,
    Word, cursor::Cursor, lexer::Lexeme, notation::Notations, parser::parse_located,
};

/// How many words `if` are tried as the end of a term. No side of a rule has more parts.
const MAX_IFS: usize = 256;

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
                let mut provisos = Vec::new();
                let pattern = side(&notations, rest, &mut provisos)?;
                barbs.push(BarbDecl { name, pattern, provisos });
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
    mut cursor: Cursor<'_>,
    extra: bool,
) -> Result<RuleDecl, Diagnostic> {
    let name = cursor.expect_word("the rule's name")?;
    let parts = rule_parts(cursor, '-')?;
    let left = parse_located(notations, parts.left)?;
    let (mut unless, mut provisos) = (Vec::new(), Vec::new());
    let right = side(notations, parts.right, &mut provisos)?;
    for mut cursor in parts.unless {
        unless.extend(cursor.separated(condition)?);
        read_provisos(cursor, &mut provisos)?;
    }
    Ok(RuleDecl { name, extra, left, right, unless, provisos })
}

/// A term, and any `if` after it. That word is not reserved, so it may belong to the term.
fn side(
    notations: &Notations<'_>,
    cursor: Cursor<'_>,
    provisos: &mut Vec<Proviso<Word>>,
) -> Result<Located, Diagnostic> {
    let mut read = parse_located(notations, cursor);
    let mut at = cursor;
    for _ in 0..MAX_IFS {
        at = at.next().find(|at| at.is_word("if"));
        if read.is_ok() || at.is_done() {
            break;
        }
        if let Ok(term) = parse_located(notations, cursor.until(at)) {
            provisos.clear();
            read = read_provisos(at, provisos).map(|()| term);
        }
    }
    read
}

/// `if n != m, h free`, or nothing, up to the end of the declaration.
fn read_provisos(mut at: Cursor<'_>, provisos: &mut Vec<Proviso<Word>>) -> Result<(), Diagnostic> {
    let mut more = at.eat_word("if");
    while more {
        let name = at.expect_word("a name")?;
        if at.eat_word("free") {
            provisos.push(Proviso::Free(name));
        } else if at.is_pair('!', '=') && at.eat('!') && at.eat('=') {
            provisos.push(Proviso::Differ(name, at.expect_word("a name")?));
        } else if at.is('=') {
            return Err(at.error("to ask that two names are equal, write one name for both"));
        } else {
            return Err(at.expected("`!=` or `free`, as in `if n != m, h free`"));
        }
        more = at.eat(',') || at.eat_word("and") || at.eat_word("if");
    }
    at.expect_end("the end of the rule")
}

/// `R knows y`.
fn condition(cursor: &mut Cursor<'_>) -> Result<Condition, Diagnostic> {
    let variable = cursor.expect_word("a process variable")?;
    if !cursor.eat_word("knows") {
        return Err(cursor.expected("`knows`, as in `unless R knows y`"));
    }
    Ok(Condition { variable, scope: cursor.expect_word("the name of a box")? })
}

/// `NAME of RULE` or `NAME = "SHORT" of RULE: PART`, or the same without its short name.
fn name(notations: &Notations<'_>, mut cursor: Cursor<'_>) -> Result<NameDecl, Diagnostic> {
    let name = cursor.expect_word("the derived rule's name")?;
    let short = cursor.eat('=').then(|| short_name(&mut cursor)).transpose()?;
    if !cursor.eat_word("of") {
        return Err(cursor.expected("`of`"));
    }
    let rule = cursor.expect_word("a rule's name")?;
    if cursor.eat(':') {
        return Ok(NameDecl { name, short, rule, part: Some(parse_located(notations, cursor)?) });
    }
    cursor.expect_end("`:` or the end of the line")?;
    match short {
        Some(short) => {
            Err(Diagnostic::new(short.span, "a whole redex is silent: its label is `tau`"))
        }
        None => Ok(NameDecl { name, short, rule, part: None }),
    }
}

fn short_name(cursor: &mut Cursor<'_>) -> Result<Word, Diagnostic> {
    let (start, Lexeme::Quoted(text)) = (*cursor, cursor.peek()) else {
        return Err(cursor.expected("a short name in double quotes"));
    };
    let name = Name::from(text.trim());
    if matches!(&*name, "" | "tau") {
        return Err(cursor.error("a short name cannot be empty, or `tau`"));
    }
    cursor.at += 1;
    Ok(Word { name, span: cursor.span_since(start) })
}
