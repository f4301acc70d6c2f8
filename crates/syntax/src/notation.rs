//! Mixfix notations: how an operator is written, and which one stands at a place in the text.

use hashbrown::HashSet;

use crate::{
    Arg, Diagnostic, Kind, MAX_LIST, Name, Operator, Param, Signature,
    cursor::Cursor,
    diagnostic::{one_of, quote},
    lexer::{Lexeme, continues_word, lex},
    limits::exceeded,
};

/// The words that are reserved in every calculus.
pub(crate) const KEYWORDS: [&str; 4] = ["new", "nu", "let", "eps"];

impl Operator {
    /// The text of its notation before, between and after its parameters. The `_` of `in_` is text.
    pub fn literals(&self) -> impl Iterator<Item = &str> {
        let text = self.notation.as_str();
        let is_slot = move |&at: &usize| {
            let in_word = text[..at].trim_end_matches('\'').ends_with(continues_word);
            !in_word && !text[at + 1..].starts_with(continues_word)
        };
        let slots = text
            .bytes()
            .enumerate()
            .filter(|&(_, byte)| byte == b'_')
            .map(|(at, _)| at)
            .filter(is_slot);
        slots
            .chain([text.len()])
            .scan(0, move |start, end| Some(&text[std::mem::replace(start, end + 1)..end]))
    }

    /// An example of its use, such as `in n.P`.
    pub fn usage(&self) -> String {
        let mut names = ["n", "m", "k"].into_iter().cycle();
        let mut text = String::new();
        for (index, literal) in self.literals().enumerate() {
            text += literal;
            text += match self.params.get(index) {
                Some(Param::Name) => names.next().unwrap_or_default(),
                Some(Param::Bind) => "x",
                Some(Param::Names) => "a, b",
                Some(Param::Binds) => "x, y",
                Some(Param::Message) => "M",
                Some(Param::Process) => "R",
                Some(Param::BindProcess) => "X",
                None => "",
            };
        }
        text + match self.kind {
            Kind::Box => "[P]",
            Kind::Prefix => ".P",
            Kind::Atom => "",
            Kind::Test(_) if self.notation.ends_with(continues_word) => " P",
            Kind::Test(_) => "P",
        }
    }

    /// Whether it is written as one name and nothing else, like an action of CCS.
    pub(crate) fn is_bare(&self) -> bool {
        self.notation.trim() == "_"
    }

    /// Whether it is the prefix `a.P`.
    pub(crate) fn is_action(&self) -> bool {
        self.kind == Kind::Prefix && self.is_bare()
    }

    pub(crate) fn binds(&self) -> bool {
        self.params.iter().any(|param| param.binds())
    }
}

impl Signature {
    /// Whether it has a box that is written `n[P]`.
    pub(crate) fn has_plain_box(&self) -> bool {
        self.operators.iter().any(|op| op.kind == Kind::Box && op.is_bare())
    }

    /// Whether `word` is part of the syntax, and so cannot be a name.
    pub fn reserves(&self, word: &str) -> bool {
        let literals = self.operators.iter().flat_map(Operator::literals);
        let mut words = literals.flat_map(|text| text.split(|c| !continues_word(c) && c != '-'));
        KEYWORDS.contains(&word) || words.any(|literal| literal.trim_start_matches('\'') == word)
    }

    /// Whether `word` is spelled as the co-action of a capability, like `open_`. As a prefix, it
    /// is far more likely to be meant for another calculus than to be a name.
    pub(crate) fn looks_like_co_capability(&self, word: &str) -> bool {
        word.strip_suffix('_').and_then(|stem| self.operator(stem)).is_some_and(|op| op.capability)
    }
}

/// One step of a notation.
#[derive(Clone, PartialEq)]
pub(crate) enum Piece {
    Literal(Lexeme),
    Slot(Param),
}

/// The notation of `operator`, token by token.
pub(crate) fn pieces(operator: &Operator) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (index, literal) in operator.literals().enumerate() {
        let tokens = lex(literal).unwrap_or_default();
        pieces.extend(tokens.into_iter().map(|token| Piece::Literal(token.lexeme)));
        pieces.extend(operator.params.get(index).map(|&param| Piece::Slot(param)));
    }
    pieces
}

/// An operator found in the text.
pub(crate) struct Match<'a> {
    pub(crate) operator: &'a Operator,
    pub(crate) args: Vec<Arg>,
    /// The arguments written `(M)`: the index of each, and its parenthesis.
    pub(crate) groups: Vec<(usize, Cursor<'a>)>,
    /// Where the notation ends, or where its message starts.
    pub(crate) end: Cursor<'a>,
    /// If a message or a process starts there: which, and the pieces after it.
    pub(crate) region: Option<(Param, &'a [Piece])>,
    /// The other operators that fit as far. What follows the message or process will choose.
    rivals: Vec<Match<'a>>,
}

/// Where the notations that got furthest went wrong.
pub(crate) struct Mismatch<'a> {
    pub(crate) at: Cursor<'a>,
    wanted: Vec<(&'a Operator, &'a Piece)>,
}

impl Mismatch<'_> {
    /// What any of them would have taken there.
    pub(crate) fn wanted(&self) -> Vec<String> {
        let mut wanted = Vec::new();
        for (_, piece) in &self.wanted {
            let text = match piece {
                Piece::Literal(lexeme) => lexeme.describe(),
                Piece::Slot(Param::BindProcess) => "a capitalised variable".into(),
                Piece::Slot(_) => "a name".into(),
            };
            if !wanted.contains(&text) {
                wanted.push(text);
            }
        }
        wanted
    }

    pub(crate) fn diagnostic(&self) -> Diagnostic {
        let mut error = self.at.expected(&one_of(&self.wanted()));
        if let [(operator, _)] = self.wanted[..] {
            error.message += &format!(": {}", how_written(operator));
        }
        error
    }
}

pub(crate) fn how_written(operator: &Operator) -> String {
    format!("{} is written {}", quote(&operator.name), quote(&operator.usage()))
}

/// The notations of a signature, ready for matching.
pub(crate) struct Notations<'a> {
    pub(crate) signature: &'a Signature,
    pub(crate) has_messages: bool,
    pub(crate) has_processes: bool,
    /// In a rule `vs*` is a list, and capitals are always variables.
    pub(crate) in_rule: bool,
    table: Vec<(&'a Operator, Vec<Piece>)>,
    pub(crate) reserved: HashSet<Name>,
}

impl<'a> Notations<'a> {
    pub(crate) fn new(signature: &'a Signature, in_rule: bool) -> Self {
        let table: Vec<_> = signature.operators.iter().map(|op| (op, pieces(op))).collect();
        let words = table.iter().flat_map(|(_, pieces)| pieces).filter_map(|piece| match piece {
            Piece::Literal(Lexeme::Word(word)) => Some(word.clone()),
            _ => None,
        });
        let reserved = words.chain(KEYWORDS.map(Name::from)).collect();
        let (has_messages, has_processes) = (signature.has_messages(), signature.has_processes());
        Notations { signature, has_messages, has_processes, in_rule, table, reserved }
    }

    /// Each operator whose notation starts with a word, after that word.
    pub(crate) fn leading_words(&self) -> impl Iterator<Item = (&Name, &'a Operator)> {
        self.table.iter().filter_map(|(operator, pieces)| match pieces.first() {
            Some(Piece::Literal(Lexeme::Word(word))) => Some((word, *operator)),
            _ => None,
        })
    }

    /// The word of a notation that is spelled `text`, and whether a process can start with it.
    pub(crate) fn operator_word(&self, text: &str) -> Option<(&Name, bool)> {
        let is_eps = text == "eps" && self.has_messages;
        let word = self.reserved.get(text).filter(|_| is_eps || !KEYWORDS.contains(&text))?;
        Some((word, is_eps || self.leading_words().any(|(first, _)| first == word)))
    }

    /// Reads a name, a name variable `?x`, or in a rule a list `vs*`.
    pub(crate) fn name(&self, cursor: &mut Cursor<'_>) -> Option<Name> {
        if cursor.is('?') && cursor.touches_next() {
            let name = format!("?{}", cursor.next().word()?);
            cursor.at += 2;
            return Some(name.into());
        }
        let word = cursor.word().filter(|&word| !self.reserved.contains(word))?;
        cursor.at += 1;
        Some(if self.in_rule && cursor.eat('*') { format!("{word}*").into() } else { word.clone() })
    }

    pub(crate) fn expect_name(&self, cursor: &mut Cursor<'_>) -> Result<Name, Diagnostic> {
        self.name(cursor).ok_or_else(|| match cursor.word() {
            Some(word) => {
                cursor.error(format!("{} is reserved, and cannot be a name", quote(word)))
            }
            None => cursor.expected("a name"),
        })
    }

    /// The longest notation at `start` among the operators that are `allowed`, and the best try of
    /// those that do not fit.
    pub(crate) fn longest(
        &'a self,
        start: Cursor<'a>,
        allowed: impl Fn(&Operator) -> bool,
    ) -> (Option<Match<'a>>, Mismatch<'a>) {
        let may_start = |pieces: &[Piece]| !matches!(pieces.first(), Some(Piece::Literal(first)) if first != start.peek());
        let operators = self.table.iter().filter(|(it, pieces)| may_start(pieces) && allowed(it));
        self.best(start, operators.map(|(operator, pieces)| (*operator, &pieces[..], Vec::new())))
    }

    /// The same for the rest of `found` and of its rivals, after their message or process.
    pub(crate) fn resume(
        &self,
        mut found: Match<'a>,
        start: Cursor<'a>,
    ) -> (Option<Match<'a>>, Mismatch<'a>) {
        let rivals = std::mem::take(&mut found.rivals);
        let rest = |it: Match<'a>| Some((it.operator, it.region?.1, it.args));
        self.best(start, [found].into_iter().chain(rivals).filter_map(rest))
    }

    /// Each candidate is an operator, the pieces that are still to come, and its arguments so far.
    fn best(
        &self,
        start: Cursor<'a>,
        candidates: impl Iterator<Item = (&'a Operator, &'a [Piece], Vec<Arg>)>,
    ) -> (Option<Match<'a>>, Mismatch<'a>) {
        let mut best: Option<Match<'a>> = None;
        let mut mismatch = Mismatch { at: start, wanted: Vec::new() };
        // A box has read its `[` too, which makes `a[]` longer than the action `a`.
        let reach = |found: &Match| found.end.at + usize::from(found.operator.kind == Kind::Box);
        let stop = |it: &Match| it.region.map(|(param, _)| (param, it.end.at, it.groups.len()));
        for (operator, pieces, args) in candidates {
            let has_begun = !args.is_empty();
            match (self.attempt(operator, pieces, args, start), &mut best) {
                (Ok(found), Some(best)) if reach(&found) <= reach(best) => {
                    if found.region.is_some() && stop(&found) == stop(best) {
                        best.rivals.push(found);
                    }
                }
                (Ok(found), _) => best = Some(found),
                (Err((at, piece)), _)
                    if (has_begun || at.at > start.at) && at.at >= mismatch.at.at =>
                {
                    if at.at > mismatch.at.at {
                        mismatch.wanted.clear();
                    }
                    mismatch.at = at;
                    mismatch.wanted.push((operator, piece));
                }
                (Err(_), _) => {}
            }
        }
        (best, mismatch)
    }

    fn attempt(
        &self,
        operator: &'a Operator,
        pieces: &'a [Piece],
        mut args: Vec<Arg>,
        start: Cursor<'a>,
    ) -> Result<Match<'a>, (Cursor<'a>, &'a Piece)> {
        let (mut at, mut groups, mut region, is_whole) = (start, Vec::new(), None, args.is_empty());
        for (index, piece) in pieces.iter().enumerate() {
            let mut argument = |at: &mut Cursor<'a>, param: Param| {
                if !param.binds()
                    && self.has_messages
                    && let Some(end) = at.past_group().filter(|_| at.is('('))
                {
                    groups.push((args.len(), std::mem::replace(at, end)));
                    args.push(Arg::Message);
                    return Ok(());
                }
                let is_variable = self.has_processes && at.word().is_some_and(Name::is_capitalised);
                let fits = is_variable == (param == Param::BindProcess);
                let name = fits.then(|| self.name(at)).flatten().ok_or((*at, piece))?;
                args.push(if param.binds() { Arg::Bind(name) } else { Arg::Name(name) });
                Ok(())
            };
            match *piece {
                Piece::Literal(ref lexeme) if at.peek() == lexeme => at.at += 1,
                Piece::Literal(_) => return Err((at, piece)),
                Piece::Slot(param) if param.is_region() => {
                    args.push(Arg::Message);
                    region = Some((param, &pieces[index + 1..]));
                    break;
                }
                Piece::Slot(list) if list.is_list() => {
                    if argument(&mut at, list).is_ok() {
                        while at.eat(',') {
                            argument(&mut at, list)?;
                        }
                    }
                }
                Piece::Slot(param) => argument(&mut at, param)?,
            }
        }
        // Without its dot, `(x)` is a process in parentheses.
        let parenthesised =
            is_whole && start.is('(') && start.past_group().is_some_and(|end| end.at == at.at);
        match operator.kind {
            Kind::Box if !at.is('[') => Err((at, &Piece::Literal(Lexeme::Symbol('[')))),
            Kind::Prefix if parenthesised && !at.is('.') => {
                Err((at, &Piece::Literal(Lexeme::Symbol('.'))))
            }
            _ => Ok(Match { operator, args, groups, end: at, region, rivals: Vec::new() }),
        }
    }
}

impl Match<'_> {
    /// Checks what a notation cannot say: how long a list is, and that binders differ.
    pub(crate) fn check(&self, start: Cursor<'_>) -> Result<(), Diagnostic> {
        let span = self.end.span_since(start);
        if self.args.len() >= self.operator.params.len() + MAX_LIST {
            return Err(exceeded(span, MAX_LIST, "names in a list"));
        }
        for (index, arg) in self.args.iter().enumerate() {
            if let Arg::Bind(name) = arg
                && self.args[..index].contains(arg)
            {
                return Err(Diagnostic::new(span, format!("{} is bound twice here", quote(name))));
            }
        }
        Ok(())
    }
}
