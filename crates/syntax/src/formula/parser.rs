//! Reading formulas. Unary operators bind tightest, then `|`, `and`, `or` and `implies`.

use hashbrown::HashMap;

use super::derived::Builder;
use super::{Formula, Formulas, Id, MAX_DEPTH, MAX_LENGTH, Pattern, Piece, Variable, pieces};
use crate::cursor::Cursor;
use crate::diagnostic::quote;
use crate::lexer::{Lexeme, needs_backticks};
use crate::limits::exceeded;
use crate::notation::Notations;
use crate::{Diagnostic, Name, Span, Word};

/// The most operators of the core that one of the user's stands for, one inside the other.
const EXPANSION: usize = 10;

/// The words that are no names, beside those that `keyword` spells otherwise.
const KEYWORDS: [&str; 21] = [
    "true",
    "false",
    "not",
    "and",
    "or",
    "implies",
    "somewhere",
    "everywhere",
    "exists",
    "forall",
    "has",
    "EX",
    "AX",
    "EF",
    "AF",
    "EG",
    "AG",
    "terminal",
    "min",
    "max",
    "let",
];

pub(super) type Parsed<T = Id> = Result<T, Diagnostic>;

pub(super) struct Parser<'a> {
    pub(super) source: &'a str,
    notations: &'a Notations<'a>,
    pub(super) at: Cursor<'a>,
    pub(super) formulas: Formulas,
    /// What is in scope, innermost last. A greatest fixed point stands for the negation of its variable.
    names: Vec<(Name, Variable)>,
    fixed_points: Vec<(Name, Variable, bool)>,
    pub(super) defined: HashMap<Name, Id>,
    depth: usize,
}

/// The keyword at `at`, in its usual spelling.
fn keyword(at: Cursor<'_>) -> Option<&'static str> {
    Some(match at.peek() {
        Lexeme::Symbol('¬') => "not",
        Lexeme::Symbol('∧') => "and",
        Lexeme::Symbol('∨') => "or",
        Lexeme::Symbol('∃') => "exists",
        Lexeme::Symbol('∀') => "forall",
        Lexeme::Symbol('◊' | '◇') => "EF",
        Lexeme::Symbol('□' | '◻') => "AG",
        Lexeme::Symbol('=') if at.is_pair('=', '>') => "implies",
        Lexeme::Word(word) => match word.as_str() {
            "tt" => "true",
            "ff" => "false",
            "sometime" => "EF",
            "always" => "AG",
            "μ" | "µ" => "min",
            // The lexer reads `ν` so.
            "new" if at.span().end - at.span().start != "new".len() => "max",
            word => KEYWORDS.into_iter().find(|&it| it == word)?,
        },
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    pub(super) fn new(source: &'a str, notations: &'a Notations<'a>, at: Cursor<'a>) -> Self {
        let (formulas, names, fixed_points, defined, depth) = Default::default();
        Parser { source, notations, at, formulas, names, fixed_points, defined, depth }
    }

    pub(super) fn build(&mut self, span: Span) -> Builder<'_> {
        Builder { formulas: &mut self.formulas, span }
    }

    pub(super) fn binder(&mut self, what: &str) -> Parsed<Word> {
        match keyword(self.at) {
            Some(_) => Err(self.at.error(format!(
                "expected {what}, found the keyword {}",
                self.at.peek().describe()
            ))),
            None => self.at.expect_word(what),
        }
    }

    fn eat(&mut self, word: &str) -> bool {
        let found = keyword(self.at) == Some(word);
        if found {
            self.at.at += 1 + usize::from(self.at.is('='));
        }
        found
    }

    /// Reads something one level further in, within the limits.
    pub(super) fn nested(&mut self, read: fn(&mut Self) -> Parsed) -> Parsed {
        let (span, what) = (self.at.span(), "operators and parentheses, one inside the other");
        if self.depth > MAX_DEPTH {
            return Err(exceeded(span, MAX_DEPTH, what));
        }
        self.depth += 1;
        let id = read(self)?;
        self.depth -= 1;
        match &self.formulas[id] {
            node if node.depth > EXPANSION * MAX_DEPTH => Err(exceeded(span, MAX_DEPTH, what)),
            node if node.size > MAX_LENGTH => {
                Err(exceeded(span, MAX_LENGTH, "operators, with abbreviations written out"))
            }
            _ => Ok(id),
        }
    }

    pub(super) fn formula(&mut self) -> Parsed {
        self.nested(|this| {
            let (left, span) = (this.disjunction()?, this.at.span());
            if !this.eat("implies") {
                return Ok(left);
            }
            let either = vec![this.build(span).not(left), this.formula()?];
            Ok(this.build(span).add(Formula::Or(either)))
        })
    }

    fn disjunction(&mut self) -> Parsed {
        self.list(Self::conjunction, |this| this.eat("or"), Formula::Or)
    }

    fn conjunction(&mut self) -> Parsed {
        self.list(Self::composition, |this| this.eat("and"), Formula::And)
    }

    fn composition(&mut self) -> Parsed {
        let span = self.at.span();
        let id = self.list(Self::unary, |this| this.at.eat('|'), Formula::Composition)?;
        let parts = |id: &Id| match &self.formulas[*id].formula {
            Formula::Composition(parts) => parts.clone(),
            _ => vec![*id],
        };
        let (given, mut all) = (parts(&id), Vec::new());
        for part in &given {
            all.extend(parts(part));
            if all.len() > MAX_DEPTH {
                return Err(exceeded(span, MAX_DEPTH, "parts of a `|`"));
            }
        }
        Ok(if all == given { id } else { self.build(span).add(Formula::Composition(all)) })
    }

    fn list(
        &mut self,
        item: fn(&mut Self) -> Parsed,
        separator: fn(&mut Self) -> bool,
        all: fn(Vec<Id>) -> Formula,
    ) -> Parsed {
        let (mut items, span) = (vec![item(self)?], self.at.span());
        while separator(self) {
            items.push(item(self)?);
        }
        Ok(if let [only] = items[..] { only } else { self.build(span).add(all(items)) })
    }

    pub(super) fn unary(&mut self) -> Parsed {
        let (start, span) = (self.at, self.at.span());
        let Some(word) = keyword(start) else { return self.without_keyword() };
        self.at = start.next();
        match word {
            "true" | "false" => Ok(self.build(span).add(Formula::Truth(word == "true"))),
            "terminal" => {
                let goes_on = self.build(span).goes_on();
                Ok(self.build(span).not(goes_on))
            }
            "has" => self.has(span),
            "exists" | "forall" => self.quantifier(word == "forall", span),
            "min" | "max" => {
                self.binder("a variable").and_then(|it| self.fixed_point(word == "max", it))
            }
            "and" | "or" | "implies" | "let" => Err(start.expected("a formula")),
            _ => {
                let a = self.nested(Self::unary)?;
                Ok(prefixed(&mut self.build(span), word, a))
            }
        }
    }

    fn without_keyword(&mut self) -> Parsed {
        let (start, span) = (self.at, self.at.span());
        self.at = start.next();
        match start.peek() {
            Lexeme::Symbol('(') => self.formula().and_then(|a| self.close(')', a)),
            Lexeme::Symbol(open @ ('<' | '[')) => self.modality(*open, span),
            Lexeme::Number(_) if start.is_zero() => Ok(self.build(span).add(Formula::Void)),
            Lexeme::Word(_) | Lexeme::Quoted(_) if self.at.eat('[') => self.location(start),
            Lexeme::Word(word) if matches!(&**word, "E" | "A") && self.at.eat('(') => {
                self.until(**word == *"A", span)
            }
            Lexeme::Word(word) => self.reference(word, span),
            _ => Err(start.expected("a formula")),
        }
    }

    fn close(&mut self, bracket: char, inside: Id) -> Parsed {
        let is_closed = self.at.eat(bracket);
        is_closed
            .then_some(inside)
            .ok_or_else(|| self.at.expected(&format!("`and`, `or`, `implies`, `|` or `{bracket}`")))
    }

    fn location(&mut self, start: Cursor<'_>) -> Parsed {
        let (span, reserved) = (start.span(), &self.notations.reserved);
        let name = match start.peek() {
            Lexeme::Word(word) if **word == *"_" => None,
            Lexeme::Quoted(text) if needs_backticks(text, reserved) => {
                Some(Piece::Spelled(Word { name: format!("`{text}`").into(), span }))
            }
            Lexeme::Quoted(text) => Some(Piece::Spelled(Word {
                name: pieces(text).pop().unwrap_or(text.clone()),
                span,
            })),
            _ => start.word().map(|word| self.piece(word.clone(), span)),
        };
        let body =
            if self.at.is(']') { self.build(span).add(Formula::Void) } else { self.formula()? };
        self.close(']', body)?;
        Ok(self.build(span).add(Formula::Location(name, body)))
    }

    pub(super) fn piece(&self, name: Name, span: Span) -> Piece {
        let bound = self.names.iter().rfind(|it| it.0 == name);
        bound.map_or(Piece::Spelled(Word { name, span }), |it| Piece::Bound(it.1))
    }

    fn until(&mut self, is_for_all: bool, span: Span) -> Parsed {
        let a = Some(self.formula()?);
        if !self.at.eat_word("U") {
            return Err(self.at.expected("`U`"));
        }
        let b = self.formula().and_then(|b| self.close(')', b))?;
        Ok(if is_for_all {
            self.build(span).all_until(a, b)
        } else {
            self.build(span).some_until(a, b)
        })
    }

    /// A variable of a fixed point, an earlier formula, or `μX`, which the lexer takes for one word.
    fn reference(&mut self, word: &Name, span: Span) -> Parsed {
        if let Some(name) = word.strip_prefix(['μ', 'µ']).filter(|_| self.at.is('.')) {
            return self.fixed_point(false, Word { name: name.into(), span });
        }
        if let Some(&(_, variable, is_greatest)) =
            self.fixed_points.iter().rfind(|it| it.0 == *word)
        {
            let again = self.build(span).add(Formula::Again(variable));
            return Ok(if is_greatest { self.build(span).not(again) } else { again });
        }
        self.defined.get(word).copied().ok_or_else(|| {
            let advice = match word.is_capitalised() {
                true => "no `min` or `max` binds it, and no earlier formula has that name".into(),
                false => format!(
                    "a box is {}, and an action {}",
                    quote(&format!("{word}[true]")),
                    quote(&format!("<{word}>true"))
                ),
            };
            Diagnostic::new(span, format!("expected a formula, found {}: {advice}", quote(word)))
        })
    }

    /// `max X. A` is `not min X. not A`, with `not X` for `X`.
    fn fixed_point(&mut self, is_greatest: bool, Word { name, span }: Word) -> Parsed {
        self.at.expect('.')?;
        let variable = self.build(span).variable();
        self.fixed_points.push((name.clone(), variable, is_greatest));
        let body = self.formula()?;
        self.fixed_points.pop();
        let mut occurrences = self.formulas[body].recurs.iter();
        if let Some(odd) =
            occurrences.find(|it| it.variable == variable && it.is_negated != is_greatest)
        {
            let reason = "stands under an odd number of negations, so there may be no fixed point; the left of `implies` counts as one";
            return Err(Diagnostic::new(odd.span, format!("{} {reason}", quote(&name))));
        }
        let build = &mut self.build(span);
        Ok(if is_greatest {
            build.dual(body, |it, a| it.bind(variable, a))
        } else {
            build.bind(variable, body)
        })
    }

    fn quantifier(&mut self, is_for_all: bool, span: Span) -> Parsed {
        let (name, variable) =
            (self.binder("a variable")?.name, self.formulas.quantifiers as Variable);
        self.at.expect('.')?;
        self.formulas.quantifiers += 1;
        self.names.push((name, variable));
        let body = self.formula()?;
        self.names.pop();
        let exists = |build: &mut Builder<'_>, a| build.add(Formula::Exists(variable, a));
        Ok(if is_for_all {
            self.build(span).dual(body, exists)
        } else {
            exists(&mut self.build(span), body)
        })
    }

    fn has(&mut self, span: Span) -> Parsed {
        let open = self.at;
        self.at.expect('(')?;
        let past = open.past_group().ok_or_else(|| open.error("this `(` is never closed"))?;
        let mut words = Vec::new();
        while self.at.at < past.at {
            let word = self.at.word().filter(|_| !self.at.back(1).is('?'));
            words.extend(word.map(|name| Word { name: name.clone(), span: self.at.span() }));
            self.at = self.at.next();
        }
        let binder = |word: &Word| self.names.iter().rfind(|it| it.0 == word.name).cloned();
        let mut bound = Vec::from_iter(words.iter().filter_map(binder));
        bound.sort_unstable();
        bound.dedup();
        let inside = Span { start: open.span().end, end: past.back(1).span().start };
        self.formulas.patterns.push(Pattern { span: inside, words, bound });
        let at = self.formulas.patterns.len() - 1;
        Ok(self.build(span).add(Formula::Has(at)))
    }
}

/// A unary operator, applied.
fn prefixed(build: &mut Builder<'_>, operator: &str, a: Id) -> Id {
    match operator {
        "somewhere" => build.add(Formula::Somewhere(a)),
        "EX" => build.next(a),
        "EF" => build.some_until(None, a),
        "AF" => build.all_until(None, a),
        "everywhere" => build.dual(a, |it, a| prefixed(it, "somewhere", a)),
        "AX" => build.dual(a, |it, a| prefixed(it, "EX", a)),
        "AG" => build.dual(a, |it, a| prefixed(it, "EF", a)),
        "EG" => build.dual(a, |it, a| prefixed(it, "AF", a)),
        _ => build.not(a),
    }
}
