//! The declarations that make up a signature.

use super::{Declaration, distinct};
use crate::{
    Arg, Comparison, Diagnostic, Head, Kind, MAX_LIST, Name, Operator, Param, Replication,
    Signature, Span, Term, Word,
    cursor::Cursor,
    diagnostic::quote,
    lexer::{Lexeme, lex},
    limits::{MAX_OPERATORS, exceeded},
    notation::{KEYWORDS, Notations, Piece, pieces},
    parser::parse_located,
    print,
};

/// The symbols that keep one meaning in every calculus, or in rules.
const TAKEN_SYMBOLS: &str = "+.;*-/#";

pub(super) fn signature(declarations: &[Declaration<'_>]) -> Result<Signature, Diagnostic> {
    let mut signature = Signature::default();
    let (mut names, mut places, mut features, mut capabilities) = (vec![], vec![], vec![], vec![]);
    for Declaration { keyword, mut rest } in declarations.iter().cloned() {
        match keyword.name.as_str() {
            "box" | "prefix" | "atom" | "test" => {
                if names.len() == MAX_OPERATORS {
                    return Err(exceeded(keyword.span, MAX_OPERATORS, "operators"));
                }
                let name = rest.expect_word("the operator's name")?;
                let (operator, place) = operator(&keyword, &name, &mut rest, &signature)?;
                signature.operators.push(operator);
                names.push(name);
                places.push(place);
            }
            "replication" => {
                let guarded = rest.eat_word("guarded");
                signature.replication =
                    if guarded { Replication::Guarded } else { Replication::Any };
                features.push(keyword);
            }
            "choice" => {
                signature.choice = true;
                features.push(keyword);
            }
            "capability" => capabilities.extend(rest.separated(|at| at.expect_word("a prefix"))?),
            _ => continue,
        }
        rest.expect_end("the end of the line")?;
    }

    distinct(&names, "operator")?;
    distinct(&features, "feature")?;
    distinct(&capabilities, "capability")?;
    for word in &capabilities {
        let operator = signature.operators.iter_mut().find(|operator| operator.name == word.name);
        let operator = operator.ok_or_else(|| word.error("prefix", "is not declared"))?;
        if operator.kind != Kind::Prefix || operator.params.iter().any(|p| *p != Param::Name) {
            return Err(word.error("capability", "must be a prefix that takes single names alone"));
        }
        operator.capability = true;
    }
    check_unambiguous(&signature, &places)?;
    Ok(signature)
}

/// `(PARAM, ...) scope = "NOTATION"`, all optional. Also gives the place of the notation.
fn operator(
    keyword: &Word,
    name: &Word,
    cursor: &mut Cursor<'_>,
    earlier: &Signature,
) -> Result<(Operator, Span), Diagnostic> {
    let with_params = |cursor: &mut Cursor<'_>, kind, default: &[Param]| {
        let params = cursor.arguments(|cursor| param(cursor, kind))?;
        Ok::<_, Diagnostic>((kind, params.unwrap_or_else(|| default.to_vec())))
    };
    let (kind, params) = match keyword.name.as_str() {
        "box" => with_params(cursor, Kind::Box, &[Param::Name])?,
        "prefix" => with_params(cursor, Kind::Prefix, &[])?,
        "atom" => with_params(cursor, Kind::Atom, &[])?,
        _ => (Kind::Test(comparison(cursor)?), vec![Param::Name; 2]),
    };
    if params.len() > MAX_LIST {
        return Err(exceeded(name.span, MAX_LIST, "parameters"));
    }
    let mut scope = kind == Kind::Box && cursor.eat_word("scope");
    let (notation, place) = if cursor.eat('=') {
        let Lexeme::Quoted(notation) = cursor.peek() else {
            return Err(cursor.expected("a notation in double quotes"));
        };
        let place = cursor.span();
        cursor.at += 1;
        scope |= kind == Kind::Box && cursor.eat_word("scope");
        (notation.trim().to_string(), place)
    } else {
        (default_notation(&name.name, kind, &params, earlier), name.span)
    };
    let operator =
        Operator { name: name.name.clone(), kind, params, scope, capability: false, notation };
    check_notation(&operator).map_err(|problem| Diagnostic::new(place, problem))?;
    Ok((operator, place))
}

/// `(name = name)` or `(name != name)`.
fn comparison(cursor: &mut Cursor<'_>) -> Result<Comparison, Diagnostic> {
    let mut at = *cursor;
    let starts = at.eat('(') && at.eat_word("name");
    let differs = at.eat('!');
    if !(starts && at.eat('=') && at.eat_word("name") && at.eat(')')) {
        return Err(cursor.expected("`(name = name)` or `(name != name)`"));
    }
    *cursor = at;
    Ok(if differs { Comparison::Different } else { Comparison::Equal })
}

fn param(cursor: &mut Cursor<'_>, kind: Kind) -> Result<Param, Diagnostic> {
    let (param, words) = match cursor.word().map(Name::as_str) {
        Some("name") => (Param::Name, 1),
        Some("bind") if cursor.next().is_word("process") => (Param::BindProcess, 2),
        Some("bind") => (Param::Bind, 1),
        Some("names") => (Param::Names, 1),
        Some("binds") => (Param::Binds, 1),
        Some("message") => (Param::Message, 1),
        Some("process") => (Param::Process, 1),
        _ => {
            let wanted = "`name`, `bind`, `names`, `binds`, `message`, `process` or `bind process`";
            return Err(cursor.expected(wanted));
        }
    };
    if param.binds() && kind != Kind::Prefix {
        Err(cursor.error("only a prefix binds names"))
    } else if param.is_region() && kind == Kind::Box {
        Err(cursor.error("only a prefix or an atom takes a message or a process"))
    } else if param.is_list() && cursor.next().is(',') {
        Err(cursor.error("a list must be the last parameter"))
    } else {
        cursor.at += words;
        Ok(param)
    }
}

/// `n[P]` for the first box with one name; otherwise the operator's name, then its arguments.
fn default_notation(name: &str, kind: Kind, params: &[Param], earlier: &Signature) -> String {
    if kind == Kind::Box && params == [Param::Name] && !earlier.has_plain_box() {
        return "_".into();
    }
    let regions = params.iter().filter(|param| param.is_region()).count();
    let slots = params.iter().map(|param| match param {
        // A path would run on into what follows it.
        Param::Message if kind == Kind::Prefix || params.last() != Some(param) || regions > 1 => {
            "<_>"
        }
        Param::Names | Param::Binds | Param::Process => "(_)",
        _ => " _",
    });
    [name].into_iter().chain(slots).collect()
}

/// What is wrong with a notation, taken alone.
fn check_notation(operator: &Operator) -> Result<(), String> {
    let (slots, params) = (operator.literals().count() - 1, operator.params.len());
    if slots != params {
        return Err(format!(
            "a notation has one `_` for each parameter: {params} here, not {slots}"
        ));
    }
    if operator.notation.contains(['#', '/']) {
        return Err("a notation cannot hold `#` or `/`, which start comments".into());
    }
    let tokens = lex(&operator.notation).map_err(|error| error.message)?;
    let count = |symbols| {
        tokens
            .iter()
            .filter(|token| matches!(token.lexeme, Lexeme::Symbol(c) if str::contains(symbols, c)))
            .count()
    };
    let pairs = tokens.iter().filter(|token| token.partner().is_some()).count();
    let pieces = pieces(operator);
    for piece in &pieces {
        let Piece::Literal(lexeme) = piece else { continue };
        let taken = match lexeme {
            Lexeme::Word(word) => KEYWORDS.contains(&word.as_str()) || word.as_str() == "unless",
            Lexeme::Symbol(c) => TAKEN_SYMBOLS.contains(*c) || c.is_control(),
            _ => true,
        };
        if taken {
            return Err(format!(
                "{} has a meaning of its own, and cannot be part of a notation",
                lexeme.describe()
            ));
        }
    }
    match pieces.first() {
        _ if count("(){}[]") != 2 * pairs => Err("the brackets of a notation must match".into()),
        None if operator.kind == Kind::Box => Ok(()),
        None => Err("a notation cannot be empty".into()),
        Some(Piece::Slot(param)) if param.is_list() || param.is_region() => {
            Err("a notation cannot start with a list or a message, nor with a process".into())
        }
        _ if pieces.last() == Some(&Piece::Slot(Param::Process)) => {
            Err("a notation must mark where a process ends, as `_<_>` does".into())
        }
        Some(_) => Ok(()),
    }
}

/// Printing must read back. Tries each operator with names and name variables, in lists of each
/// length that could make a difference, and beside each other if it could be taken for that.
fn check_unambiguous(signature: &Signature, places: &[Span]) -> Result<(), Diagnostic> {
    let notations = Notations::new(signature, false);
    for (operator, &place) in signature.operators.iter().zip(places) {
        let mut samples = Vec::new();
        for stem in ["a", "?a"] {
            samples.extend((0..3).map(|length| sample(signature, operator, stem, length)));
        }
        // With messages, `x.P` and `?x.P` are taken.
        if signature.has_messages() && matches!(operator.notation.as_str(), "_" | "?_") {
            let prefixes = ["a", "?a"].map(|name| Term::name(name.into()));
            samples.extend(
                prefixes.map(|it| if signature.choice { Term::node(Head::Sum, it) } else { it }),
            );
        }
        if operator.notation.contains(['|', '[']) {
            let all = signature.operators.iter().map(|other| sample(signature, other, "b", 1));
            let (own, variable) = (sample(signature, operator, "a", 1), Term::variable("X"));
            for other in all.chain([variable.clone()]) {
                samples
                    .push([&own, &other, &other, &variable, &own].into_iter().cloned().collect());
            }
        }
        for term in samples {
            let text = print(signature, &term);
            let tokens = lex(&text).unwrap_or_default();
            if !parse_located(&notations, Cursor::new(&tokens)).is_ok_and(|read| read.term == term)
            {
                let message = format!(
                    "this notation is ambiguous: {} would be read as something else",
                    quote(&text)
                );
                return Err(Diagnostic::new(place, message));
            }
        }
    }
    Ok(())
}

/// One use of `operator`, with `length` names in its list.
fn sample(signature: &Signature, operator: &Operator, stem: &str, length: usize) -> Term {
    let names = (1..).map(|index| Name::from(format!("{stem}{index}")));
    let mut names = names.filter(|name| !signature.reserves(name));
    let (mut args, mut messages) = (Vec::new(), Vec::new());
    for param in &operator.params {
        for name in names.by_ref().take(if param.is_list() { length } else { 1 }) {
            let variable = name.trim_start_matches('?').to_uppercase();
            args.push(match param {
                Param::Name | Param::Names => Arg::Name(name),
                Param::Bind | Param::Binds => Arg::Bind(name),
                Param::BindProcess => Arg::Bind(variable.into()),
                Param::Message => {
                    messages.push(Term::node(Head::Message, Term::name(name)));
                    Arg::Message
                }
                Param::Process => {
                    let parts = (0..length).map(|_| Term::variable(&variable));
                    messages.push(Term::node(Head::Quote, parts.collect()));
                    Arg::Message
                }
            });
        }
    }
    // The body shows whether a message runs on into it.
    let has_body = operator.kind != Kind::Atom && !messages.is_empty() && length == 2;
    messages.extend(has_body.then(|| Term::variable("Y")));
    let term = Term::node(Head::Op(operator.name.clone(), args), messages.into_iter().collect());
    if signature.choice && operator.kind == Kind::Prefix {
        Term::node(Head::Sum, term)
    } else {
        term
    }
}
