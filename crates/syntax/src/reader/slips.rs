//! Text that parses, but probably not to what was meant.
//!
//! Printed results must pass in silence. So a check looks for what the printer never writes (a
//! definition, a name with no `.0`), or for a spelling that the input must have had already.

use std::cell::OnceCell;

use hashbrown::{HashMap, HashSet};

use super::{
    Slip,
    advice::{RESTRICTIONS, co_name, spaced},
    mention::{Mention, Role, mentions},
    spelling::{TAU, folded, is_barred_at_an_end, is_letter, is_nil, typed, unbarred},
};
use crate::{
    Diagnostic, Name, Span, abbreviation::no_path, diagnostic::quote, notation::Notations,
    parser::Draft,
};

/// The checks, on one text.
pub(super) struct Slips<'a> {
    notations: &'a Notations<'a>,
    source: &'a str,
    draft: &'a Draft,
    /// All the mentions of each word that has a doubtful one.
    mentions: HashMap<&'a Name, Vec<Mention<'a>>>,
    /// Every word, once a check has asked.
    names: OnceCell<HashSet<&'a str>>,
    /// Each defined word under its [`folded`] spelling, and whether the text uses it.
    defined: HashMap<String, (&'a Name, bool)>,
    /// Whether it has a name like that of `'a`. Whoever writes that means something else by `a'`.
    has_arguments: bool,
}

/// One word, and all its mentions.
struct Word<'a> {
    name: &'a Name,
    mentions: &'a [Mention<'a>],
    /// Where the text to warn about starts.
    offset: usize,
}

impl Word<'_> {
    fn is(&self, role: Role) -> bool {
        self.mentions.iter().any(|mention| mention.role == role)
    }

    /// The first mention that passes `test`.
    fn find(&self, test: impl Fn(&Mention) -> bool) -> Option<&Mention<'_>> {
        self.mentions.iter().find(|mention| mention.span.start >= self.offset && test(mention))
    }

    /// The first mention, if all pass `test`. One that fails shows that the name is meant as such.
    fn only(&self, test: impl Fn(&Mention) -> bool) -> Option<&Mention<'_>> {
        self.find(|_| true).filter(|_| self.mentions.iter().all(test))
    }

    /// The first `x.P` that passes `test`, if no input binds `x`, so that it can never fire.
    fn stuck(&self, test: impl Fn(&Mention) -> bool) -> Option<&Mention<'_>> {
        self.find(|at| at.role == Role::Step && test(at)).filter(|_| !self.is(Role::Received))
    }

    /// "`word` `problem`", at a mention.
    fn warn(&self, at: &Mention, problem: impl AsRef<str>) -> Option<Diagnostic> {
        Some(Diagnostic::new(at.span, format!("{} {}", quote(self.name), problem.as_ref())))
    }

    /// The word, followed by `rest`, in backquotes.
    fn with(&self, rest: &str) -> String {
        quote(&format!("{}{rest}", self.name))
    }
}

impl<'a> Slips<'a> {
    pub(super) fn new(notations: &'a Notations<'a>, source: &'a str, draft: &'a Draft) -> Self {
        let (abbreviations, signature) = (&draft.abbreviations, notations.signature);
        // Most words of a large text are plain names in plain places, and no check fails on those.
        let is_plain = |name: &Name, at: &Mention| {
            let is_placed = match at.role {
                Role::Declared => !at.is_dotted(source),
                Role::Argument => {
                    !notations.reserved.iter().any(|it| it.eq_ignore_ascii_case(name))
                }
                _ => false,
            };
            is_placed && name.is_ascii() && !abbreviations.is_defined(name)
        };
        let (mut all, mut has_arguments) = (HashMap::new(), false);
        mentions(signature, source, draft, |name, at| {
            has_arguments |= at.role == Role::Argument;
            all.extend((!is_plain(name, &at)).then_some((name, Vec::new())));
        });
        mentions(signature, source, draft, |name, at| _ = all.get_mut(name).map(|it| it.push(at)));
        let names = abbreviations.bodies(0).into_iter().filter_map(|(name, ..)| name);
        let defined = names.map(|name| (folded(name), (name, all.contains_key(name)))).collect();
        let (mentions, names) = (all, OnceCell::new());
        Slips { notations, source, draft, mentions, names, defined, has_arguments }
    }

    /// For each word, the first check that it fails from `offset` on.
    pub(super) fn of_names(&self, offset: usize) -> impl Iterator<Item = Slip> {
        let checks = [
            Self::defined_name,
            Self::misspelled_definition,
            Self::nil,
            Self::misspelled_operator,
            Self::missing_space,
            Self::joined_restrictions,
            Self::overbar,
            Self::marked_channel,
            Self::undefined,
            Self::lone_name,
        ];
        self.mentions.iter().filter_map(move |(&name, mentions)| {
            let word = Word { name, mentions, offset };
            checks.iter().find_map(|check| check(self, &word)).map(|slip| (name.clone(), slip))
        })
    }

    /// The variables that were perhaps meant to be defined. Adds to what earlier inputs have
    /// `defined`, and have left as `variables`.
    pub(super) fn of_variables(
        &self,
        defined: &mut HashSet<Name>,
        variables: &mut HashSet<Name>,
    ) -> Vec<Slip> {
        let mut slips = Vec::new();
        let mut warn = |name: &Name, span, text: String| {
            slips.push((name.clone(), Diagnostic::new(span, text)));
        };
        let unshared = |name: &Name| {
            format!(
                "{} is defined in one input and a variable in the other: repeat its `let`",
                quote(name)
            )
        };
        for &(name, _) in self.defined.values().filter(|(name, _)| variables.contains(*name)) {
            warn(name, self.draft.abbreviations.place(name).unwrap_or_default(), unshared(name));
        }
        for (&name, mentions) in &self.mentions {
            let Some(at) = mentions.iter().find(|at| at.role == Role::Variable) else { continue };
            if defined.contains(name) {
                warn(name, at.span, unshared(name));
            } else if !self.defined.is_empty() {
                let text = "so it is a process variable that does nothing";
                warn(name, at.span, format!("no `let` defines {}, {text}", quote(name)));
            }
            variables.insert(name.clone());
        }
        defined.extend(self.defined.values().map(|&(name, _)| name.clone()));
        slips
    }

    /// A warning for each `new n.P`, which is due if `n` is free too: some tools let it reach past `|`.
    pub(super) fn of_restrictions(&self) -> Vec<Slip> {
        let slip = |(&name, mentions): (&&Name, &Vec<Mention>)| {
            let span = mentions.iter().find(|at| at.is_dotted(self.source))?.span;
            let message = format!(
                "this restriction ends at the next `|`, and {} is free too: write `(new n)(P | Q)` \
                 to cover both sides, or `(new n)P | Q`",
                quote(name)
            );
            Some((name.clone(), Diagnostic::new(span, message)))
        };
        self.mentions.iter().filter_map(slip).collect()
    }

    fn has_name(&self, name: &str) -> bool {
        let names = self.names.get_or_init(|| {
            let (mut names, signature) = (HashSet::new(), self.notations.signature);
            mentions(signature, self.source, self.draft, |name, _| _ = names.insert(name.as_str()));
            names
        });
        names.contains(name)
    }

    /// `let A = a[]; open A`. In `let A = A[]` the name is meant.
    fn defined_name(&self, word: &Word) -> Option<Diagnostic> {
        if !self.draft.abbreviations.is_defined(word.name) || word.is(Role::Received) {
            return None;
        }
        let names_itself = word.mentions.iter().any(|at| at.owner == Some(word.name));
        let at = word.find(|at| at.role == Role::Step || at.role != Role::Call && !names_itself)?;
        let message = match at.role {
            Role::Channel(operator) if !operator.is_action() => format!(
                "{} is a channel here: its definition is used as {} or {}, with no dot after it",
                quote(word.name),
                word.with(""),
                word.with("(a, b)")
            ),
            _ if at.leads() => format!("{}: here it is a name", no_path(word.name)),
            _ => format!(
                "{} is a name here, not its definition: write out what it stands for, or rename it",
                quote(word.name)
            ),
        };
        Some(Diagnostic::new(at.span, message))
    }

    /// `let Shop = a[]; shop`. Where names are actions, `let A = a.B; let B = b.a` is no slip.
    fn misspelled_definition(&self, word: &Word) -> Option<Diagnostic> {
        let &(meant, is_used) = self.defined.get(&folded(word.name))?;
        let ends_chain = |at: &Mention| self.source[..at.span.start].trim_end().ends_with('.');
        let is_call = |at: &Mention| {
            let is_whole = at.is_last && !(at.is_alone() && is_letter(meant) && ends_chain(at));
            // `A(a)` gives `A` the action `a`.
            let is_argument =
                self.source[..at.span.start].trim_end().ends_with(['(', ',']) && is_letter(meant);
            let looks_so = !matches!(at.role, Role::Channel(op) if !op.is_bare() && !op.notation.starts_with("_("));
            at.leads()
                && (looks_so || !is_used)
                && at.owner != Some(meant)
                && (!is_used || is_whole && !is_argument)
        };
        let at = word.find(|at| at.role == Role::Variable);
        let at = at.or_else(|| word.stuck(|_| true)).or_else(|| word.only(is_call))?;
        let problem = format!("is not defined: write {} to use that definition", quote(meant));
        word.warn(at, problem).filter(|_| !self.draft.abbreviations.is_defined(word.name))
    }

    /// `a.nil`.
    fn nil(&self, word: &Word) -> Option<Diagnostic> {
        let at = word.only(|at| at.is_alone()).filter(|_| is_nil(word.name))?;
        let what = match at.role {
            Role::Variable => "a variable".into(),
            _ => format!("the prefix {}", word.with(".0")),
        };
        word.warn(at, format!("is {what}: the process that does nothing is `0`"))
    }

    /// `Tau.a`, `x@Up!()`, or `tau.a[]` in a calculus that has no `tau`.
    fn misspelled_operator(&self, word: &Word) -> Option<Diagnostic> {
        let plain = folded(word.name);
        let plain = unbarred(&plain).unwrap_or(plain);
        let plain = if plain == "epsilon" { "eps" } else { &plain };
        let Some((meant, leads)) = self.notations.operator_word(plain) else {
            let at = word.stuck(|_| plain == TAU)?;
            return word.warn(at, "is a name that never fires: this calculus has no silent prefix");
        };
        let at = match leads {
            true => word.stuck(|_| true).or_else(|| word.only(|at| at.leads() || at.is_alone())),
            false => word.only(|at| at.role == Role::Argument),
        };
        word.warn(at?, format!("is not the operator: write {}", quote(meant)))
    }

    /// `inb.P` or `(newn).P`. `inbox` is a name, unless the text has a `box` too.
    fn missing_space(&self, word: &Word) -> Option<Diagnostic> {
        let (first, rest, apart) = spaced(self.notations, word.name)?;
        let restricts = RESTRICTIONS.contains(&first);
        let (known, short) = (self.has_name(&rest), is_letter(&rest));
        let is_slip = |at: &Mention| match at.role {
            Role::Step | Role::Sent if restricts => known,
            Role::Step | Role::Sent => known || short || at.is_last,
            Role::Channel(_) if restricts => known && short && first != "v",
            Role::Channel(_) => known || short && word.name.starts_with('τ'),
            _ => false,
        };
        let at = word.only(is_slip);
        let at = at.or_else(|| word.only(|at| at.role == Role::Received && restricts && known))?;
        word.warn(at, format!("is one name: write {}", quote(&apart)))
    }

    /// `(νaνb)P`.
    fn joined_restrictions(&self, word: &Word) -> Option<Diagnostic> {
        let at = word.only(|at| at.role == Role::Declared)?;
        let names: Vec<_> = word.name.split('ν').collect();
        let at = Some(at).filter(|_| names.len() > 1 && names.iter().all(|it| self.has_name(it)));
        word.warn(at?, format!("is one name: write {}", quote(&names.join(", "))))
    }

    /// `ā.P` or `x̄<y>`.
    fn overbar(&self, word: &Word) -> Option<Diagnostic> {
        let plain = unbarred(word.name)?;
        let is_channel = |at: &Mention| matches!(at.role, Role::Channel(_));
        let at = match self.has_name(&plain) {
            true => word.find(is_channel).or_else(|| word.find(|_| true)),
            false => word.find(is_channel).filter(|_| is_barred_at_an_end(word.name)),
        };
        self.other_end(word, at?, &plain)
    }

    /// `a'<b> | a(x).P`: a channel with one end only, beside the one whose other end it may be.
    fn marked_channel(&self, word: &Word) -> Option<Diagnostic> {
        let Role::Channel(operator) = word.mentions.first()?.role else { return None };
        let look = typed(word.name);
        if let Some(plain) = look.strip_prefix('\'') {
            return self.other_end(word, word.find(|_| true)?, plain);
        }
        let plain = look.strip_suffix(['\'', '_']).or(look.strip_prefix('_'))?;
        let at = word.only(|at| at.role == Role::Channel(operator) && !operator.binds())?;
        let is_partner = |other: &Mention| match other.role {
            Role::Channel(_) if operator.is_action() => !self.has_arguments,
            Role::Channel(other) => other.binds(),
            _ => false,
        };
        let has_partner = self.mentions.get(&Name::from(plain))?.iter().any(is_partner);
        self.other_end(word, at, plain).filter(|_| has_partner)
    }

    fn other_end(&self, word: &Word, at: &Mention, plain: &str) -> Option<Diagnostic> {
        let meant = match at.role {
            Role::Channel(op) if op.is_action() => co_name(self.notations.signature, plain),
            _ => None,
        };
        let meant = quote(meant.as_deref().unwrap_or(plain));
        word.warn(at, format!("is a name of its own, unrelated to {}: write {meant}", quote(plain)))
    }

    /// `Server(a)` where that is an input, or `Rout.P` beside `let Route`.
    fn undefined(&self, word: &Word) -> Option<Diagnostic> {
        if !word.name.is_capitalised() || self.draft.abbreviations.is_defined(word.name) {
            return None;
        }
        let is_call = |at: &Mention| {
            at.is_last
                && matches!(at.role, Role::Channel(op) if op.notation == "_(_)" && op.binds())
        };
        let at = word.stuck(|_| !self.defined.is_empty()).or_else(|| word.only(is_call))?;
        word.warn(at, "is a name here, since no `let` defines it")
    }

    /// `a[b]` for `a[b[]]`, or `(x)` for `(x).0`.
    fn lone_name(&self, word: &Word) -> Option<Diagnostic> {
        let is_enclosed = |Span { start, end }| {
            self.source[..start].trim_end().ends_with('(')
                && self.source[end..].trim_start().starts_with(')')
        };
        word.find(|at| at.role == Role::Step)?;
        let prefix = word.with(".0");
        if let Some(at) = word.find(|at| at.role == Role::Step && is_enclosed(at.span)) {
            let input = quote(&format!("({}).0", word.name));
            let message = format!("this is the prefix {prefix}: an input is written {input}");
            return Some(Diagnostic::new(at.span, message));
        }
        let mut problem = format!("alone is the prefix {prefix}, which never fires");
        if self.notations.signature.has_plain_box() {
            problem += &format!(": a box is {}", word.with("[]"));
        }
        word.warn(word.stuck(|at| at.is_last)?, problem)
    }
}
