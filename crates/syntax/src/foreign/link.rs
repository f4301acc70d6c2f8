//! Texts in any notations, as one run of our tokens. A later definition replaces an earlier one.

use hashbrown::{HashMap, HashSet};

use super::{
    program::{Body, Definition, Piece, Pieces, Postfix, Program, end_of, start_of},
    relabelling, scope,
};
use crate::{
    Diagnostic, Name, Span,
    diagnostic::quote,
    lexer::{Lexeme, Lexer, Token, needs_backticks},
    reader::Slip,
};

/// One text. Only the last has a process.
pub(crate) enum Part {
    Ours(Vec<Token>),
    Foreign(Program),
}

pub(crate) struct Linked {
    pub(crate) tokens: Vec<Token>,
    /// The words that come from other tools' texts.
    pub(crate) foreign_words: HashSet<Name>,
    pub(crate) warnings: Vec<Slip>,
}

impl Part {
    /// The names that it defines, in our spelling.
    pub(crate) fn defined(&self, reserved: &HashSet<Name>) -> HashSet<Name> {
        match self {
            Part::Foreign(it) => {
                it.definitions.iter().map(|it| spelled(&it.name.name, reserved)).collect()
            }
            Part::Ours(tokens) => {
                let name = |[first, second]: &[Token; 2]| match (&first.lexeme, &second.lexeme) {
                    (Lexeme::Word(word), Lexeme::Word(name)) if **word == *"let" => {
                        Some(name.clone())
                    }
                    _ => None,
                };
                tokens.array_windows().filter_map(name).collect()
            }
        }
    }
}

/// How our notation writes another tool's `name`.
fn spelled(name: &Name, reserved: &HashSet<Name>) -> Name {
    if needs_backticks(name, reserved) { format!("`{name}`").into() } else { name.clone() }
}

pub(crate) fn link(mut parts: Vec<Part>, reserved: &HashSet<Name>) -> Result<Linked, Diagnostic> {
    let (mut sets, mut warnings) = (HashMap::new(), Vec::new());
    if parts.iter().any(|part| matches!(part, Part::Foreign(_))) {
        let (mut defined, mut bodies) = (HashSet::new(), Vec::new());
        for part in parts.iter_mut().rev() {
            let own = part.defined(reserved);
            if let Part::Foreign(program) = part {
                program
                    .definitions
                    .retain(|it| !defined.contains(&spelled(&it.name.name, reserved)));
                program.sets.drain().for_each(|(name, set)| _ = sets.entry(name).or_insert(set));
                warnings.append(&mut program.warnings);
                bodies.extend(program.bodies());
            }
            defined.extend(own);
        }
        let is_defined = |name: &Name| defined.contains(&spelled(name, reserved));
        check_defined(&bodies, is_defined, &sets)?;
        relabelling::settle(&mut bodies, &sets)?;
        warnings.extend(scope::settle(&mut bodies, is_defined));
    }
    let mut writer = Writer { out: Lexer::default(), reserved, sets: &sets, words: HashMap::new() };
    for part in parts {
        match part {
            Part::Ours(tokens) => writer.out.append(tokens),
            Part::Foreign(program) => writer.program(&program)?,
        }
    }
    let foreign_words = writer.words.into_values().collect();
    Ok(Linked { tokens: writer.out.tokens, foreign_words, warnings })
}

/// These notations have no process variables.
fn check_defined(
    bodies: &[Body<'_>],
    is_defined: impl Fn(&Name) -> bool,
    sets: &HashMap<Name, Vec<Name>>,
) -> Result<(), Diagnostic> {
    let undefined = |what, name: &Name, span| {
        Err(Diagnostic::new(span, format!("the {what} {} is not defined", quote(name))))
    };
    for (piece, span) in bodies.iter().flat_map(|(_, pieces)| pieces.iter()) {
        match piece {
            Piece::Call(name) if !is_defined(name) => return undefined("process", name, *span),
            Piece::Open(operator) => match &**operator {
                Postfix::SetRestriction(set) if !sets.contains_key(&set.name) => {
                    return undefined("set", &set.name, set.span);
                }
                _ => {}
            },
            _ => {}
        }
    }
    Ok(())
}

struct Writer<'a> {
    out: Lexer<'a>,
    reserved: &'a HashSet<Name>,
    sets: &'a HashMap<Name, Vec<Name>>,
    /// Our spelling of each name so far.
    words: HashMap<Name, Name>,
}

impl Writer<'_> {
    fn symbol(&mut self, symbol: char, span: Span) -> Result<(), Diagnostic> {
        self.out.push(Lexeme::Symbol(symbol), span)
    }

    fn keyword(&mut self, word: &'static str, span: Span) -> Result<(), Diagnostic> {
        let word = self.out.word(word);
        self.out.push(Lexeme::Word(word), span)
    }

    fn name(&mut self, name: &Name, span: Span) -> Result<(), Diagnostic> {
        let word = self.words.entry(name.clone()).or_insert_with(|| spelled(name, self.reserved));
        self.out.push(Lexeme::Word(word.clone()), span)
    }

    fn program(&mut self, program: &Program) -> Result<(), Diagnostic> {
        for Definition { name, pieces } in &program.definitions {
            self.keyword("let", start_of(name.span))?;
            self.name(&name.name, name.span)?;
            self.pieces(pieces)?;
            self.symbol(';', end_of(pieces.last().map_or(name.span, |(_, span)| *span)))?;
        }
        program.process.iter().try_for_each(|pieces| self.pieces(pieces))
    }

    fn pieces(&mut self, pieces: &Pieces) -> Result<(), Diagnostic> {
        let mut open = Vec::new();
        for &(ref piece, span) in pieces {
            match piece {
                Piece::Symbol(symbol) => self.symbol(*symbol, span)?,
                Piece::Zero => self.out.push(Lexeme::Number("0".into()), span)?,
                Piece::Keyword(word) => self.keyword(word, span)?,
                Piece::Call(name) | Piece::Input(name) | Piece::Name(name) | Piece::Bind(name) => {
                    self.name(name, span)?;
                }
                Piece::Output(name) => {
                    self.symbol('\'', span)?;
                    self.name(name, span)?;
                }
                Piece::Open(operator) => {
                    self.open(operator, span)?;
                    open.push(&**operator);
                }
                Piece::Close => open.pop().map_or(Ok(()), |operator| self.close(operator, span))?,
                Piece::Unbind => {}
            }
        }
        Ok(())
    }

    /// `(new a, b)(` or `(`.
    fn open(&mut self, operator: &Postfix, span: Span) -> Result<(), Diagnostic> {
        let restricted = match operator {
            Postfix::Restriction(actions) => &actions[..],
            Postfix::SetRestriction(set) => &self.sets[&set.name],
            Postfix::Relabelling(..) => &[],
        };
        if let Some((first, rest)) = restricted.split_first() {
            self.symbol('(', span)?;
            self.keyword("new", span)?;
            self.name(first, span)?;
            for action in rest {
                self.symbol(',', span)?;
                self.name(action, span)?;
            }
            self.symbol(')', span)?;
        }
        self.symbol('(', span)
    }

    /// `)` or `){m/a, n/b}`.
    fn close(&mut self, operator: &Postfix, span: Span) -> Result<(), Diagnostic> {
        self.symbol(')', span)?;
        let Postfix::Relabelling(pairs, _) = operator else { return Ok(()) };
        for (index, pair) in pairs.iter().enumerate() {
            self.symbol(if index == 0 { '{' } else { ',' }, span)?;
            self.name(&pair.new, span)?;
            self.symbol('/', span)?;
            self.name(&pair.old, span)?;
        }
        if pairs.is_empty() { Ok(()) } else { self.symbol('}', span) }
    }
}
