//! A process or a graph as a logic sees it: its steps, its places, and the patterns that it holds.
//!
//! A name is the free or private name that the process spells so. So each private name that a
//! formula could mean is pinned, as for a search.

mod slips;

use std::sync::Arc;

use ambigraph_engine::{Item, Places, Query};
use ambigraph_explore::{Overflow, System};
use ambigraph_syntax::{Diagnostic, Head, Name, Names, Span, Term};
use hashbrown::HashMap;

use crate::grammar::{self, NamedGraph};
use crate::lts::{STEMS, Stem};
use crate::space::Rules;
use crate::space::start::{Interest, Sought, restricted_names};
use crate::symbols::Symbols;
use crate::{Calculus, Grammar, Offering, Pattern, Space, SpaceExpander, State};

/// What some formulas ask of a state.
#[derive(Default)]
pub struct Asked<'a> {
    /// Each pattern, with those of its names that are given only later, and its place in the text.
    pub patterns: Vec<(&'a Pattern, Vec<Name>, Span)>,
    /// The names of boxes.
    pub places: Names,
    /// The names in labels.
    pub labels: Names,
    /// Whether any private name may come to be asked for.
    pub has_any_name: bool,
    /// Whether visible steps are.
    pub is_labelled: bool,
}

/// The space that formulas are checked in.
pub struct Subject {
    /// Its states, which include the parts of states.
    pub space: Space,
    start: State,
    tests: Tests,
    /// The spellings of the process: those of its free names, and of its private ones.
    free: Names,
    restricted: Names,
    /// The same as numbers, with those of the formulas.
    names: Vec<u32>,
}

enum Tests {
    Terms(Vec<Sought>),
    Graphs(Vec<grammar::Pattern>),
}

/// One thread's scratch space for a [`Subject`].
pub struct Probe<'a> {
    subject: &'a Subject,
    expander: SpaceExpander<'a>,
    places: Places<'a>,
    /// For each pattern, its queries by the names that it was given.
    queries: Vec<HashMap<Vec<Option<u32>>, Query>>,
}

impl State {
    /// Its space, for what is `asked`.
    pub fn subject(&self, asked: &Asked<'_>) -> Result<Subject, Diagnostic> {
        match self {
            State::Term(calculus, term) => calculus.subject(term, asked),
            State::Graph(grammar, graph) => grammar.subject(graph, asked),
        }
    }
}

impl Calculus {
    fn subject(self: &Arc<Self>, term: &Term, asked: &Asked<'_>) -> Result<Subject, Diagnostic> {
        let (free, restricted) = (term.free_names(), restricted_names(term));
        let spelled = &restricted | &free;
        let pinned =
            if asked.has_any_name { &asked.places | &restricted } else { asked.places.clone() };
        let mut interest =
            Interest { pinned, mentioned: &asked.labels | &spelled, patterns: Vec::new() };
        for (pattern, open, span) in &asked.patterns {
            interest.patterns.push((pattern.term()?, open, *span));
        }
        let mut starts =
            self.starts(&[term], &interest, asked.is_labelled && self.passes_names())?;
        let all = &interest.mentioned | &starts.symbols.pinned;
        let mut names = Vec::from_iter(all.iter().filter_map(|name| starts.symbols.get(name)));
        let creates = |head: &Head| matches!(head, Head::New(_));
        names.extend(
            self.rules.iter().any(|it| it.right.heads().any(creates)).then_some(Places::ANONYMOUS),
        );
        let labelling = asked.is_labelled.then(|| self.labelling(&mut starts, &restricted));
        let space = Space::new(
            Rules::Calculus(self.clone(), starts.symbols),
            &starts.graphs,
            None,
            labelling,
        )?;
        let start = State::Term(self.clone(), term.clone());
        Ok(Subject { space, start, tests: Tests::Terms(starts.sought), free, restricted, names })
    }
}

impl Grammar {
    fn subject(
        self: &Arc<Self>,
        graph: &NamedGraph,
        asked: &Asked<'_>,
    ) -> Result<Subject, Diagnostic> {
        let space =
            if asked.is_labelled { self.lts(graph, None) } else { self.space(graph, None) }?;
        let test = |&(pattern, _, span): &(&Pattern, _, Span)| {
            self.pattern(graph, pattern.graph()?).map_err(|error| error.within(span))
        };
        let tests = Tests::Graphs(asked.patterns.iter().map(test).collect::<Result<_, _>>()?);
        let (free, restricted, names) = Default::default();
        Ok(Subject {
            space,
            start: State::Graph(self.clone(), graph.clone()),
            tests,
            free,
            restricted,
            names,
        })
    }
}

impl Subject {
    fn symbols(&self) -> Option<&Symbols> {
        if let Rules::Calculus(_, symbols) = &self.space.rules { Some(symbols) } else { None }
    }

    /// The process or the graph.
    pub fn start(&self) -> &State {
        &self.start
    }

    /// The number of a name that the process or a formula has.
    pub fn number(&self, name: &str) -> Option<u32> {
        self.symbols()?.get(name)
    }

    /// The numbers of all those, and [`Places::ANONYMOUS`] if a rule creates names.
    pub fn names(&self) -> &[u32] {
        &self.names
    }

    /// Whether the process has a free or a private name with this spelling.
    pub fn spells(&self, name: &str) -> bool {
        self.free.contains(name) || self.restricted.contains(name)
    }

    /// Whether it has only private ones.
    pub fn is_private(&self, name: &str) -> bool {
        self.restricted.contains(name) && !self.free.contains(name)
    }

    /// Whether a label can have a name that its source lacks.
    pub fn takes_names(&self) -> bool {
        matches!(&self.start, State::Term(it, _) if it.passes_names() || it.keeps_variables())
    }

    /// Whether a pattern is one operator with what is below it, so that a match lies within one item.
    pub fn has_one_part(&self, pattern: usize) -> bool {
        matches!(&self.tests, Tests::Terms(all) if all[pattern].has_one_part)
    }

    /// The numbers of the rules with this name.
    pub fn rules(&self, name: &str) -> Vec<u32> {
        (0..self.space.rule_count() as u32)
            .filter(|&rule| self.space.rule_name(rule) == name)
            .collect()
    }

    /// Scratch space for one thread.
    pub fn probe(&self) -> Probe<'_> {
        let expander = self.space.expander();
        let patterns = if let Tests::Terms(all) = &self.tests { all.len() } else { 0 };
        Probe {
            subject: self,
            places: expander.stepper.places(),
            expander,
            queries: vec![HashMap::new(); patterns],
        }
    }
}

impl Calculus {
    /// Whether `word`, in a label, is no name: a keyword, or a variable in one that `is_context`.
    pub fn is_label_syntax(&self, word: &str, is_context: bool) -> bool {
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_variable = stem != word && STEMS[1..].contains(&stem.trim_end_matches('_'));
        !word.starts_with(|c: char| c.is_alphanumeric() || "_`".contains(c))
            || word == "new"
            || word == "0"
            || self.signature().reserves(word)
            || is_context && (is_variable || ["hears", "if", "free"].contains(&word))
    }
}

impl<'a> Probe<'a> {
    /// Calls `emit` with the rule and the target of each reduction, or with the action and the
    /// target of each visible step if there is an `offering`.
    pub fn steps(
        &mut self,
        state: &[u8],
        offering: Option<&Offering>,
        emit: &mut dyn FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), Overflow> {
        match offering {
            Some(offering) => self.expander.visible(state, offering, emit),
            None => self.expander.stepper.successors(state, emit).map_err(|_| Overflow),
        }
    }

    /// Whether `state` holds a pattern that is given these `names`. Where there is none, any name will do.
    pub fn holds(&mut self, state: &[u8], pattern: usize, names: &[Option<u32>]) -> bool {
        match (&self.subject.tests, &self.subject.start) {
            (Tests::Terms(sought), State::Term(calculus, _)) => {
                let query = self.queries[pattern]
                    .entry_ref(names)
                    .or_insert_with(|| sought[pattern].query(calculus, names));
                let expander = &mut self.expander;
                expander.stepper.holds(state, query)
                    || expander
                        .pinned_again(state)
                        .is_some_and(|it| expander.stepper.holds(&it, query))
            }
            (Tests::Graphs(all), _) => all[pattern].holds(&self.expander.stepper.unpack(state)),
            _ => false,
        }
    }

    /// The names that labels have brought into `state`.
    pub fn brought(&mut self, state: &[u8]) -> Vec<u32> {
        let Some(symbols) = self.subject.symbols().filter(|_| self.subject.space.is_labelled())
        else {
            return Vec::new();
        };
        let mut names = self.expander.stepper.free_names(state);
        names.retain(|&name| name >= symbols.fresh());
        names
    }

    /// A name that neither the process nor a formula has, and that is not `taken`. Without labels, one serves for all.
    pub fn fresh_name(&self, taken: impl Fn(u32) -> bool) -> u32 {
        let Some(symbols) = self.subject.symbols() else { return 0 };
        let mut names = (0..).map(|nth| symbols.generated(Stem::Name as usize, nth));
        names.find(|&name| !self.subject.space.is_labelled() || !taken(name)).unwrap_or_default()
    }

    /// As [`Stepper::item_ends`](ambigraph_engine::Stepper::item_ends).
    #[inline]
    pub fn item_ends(&self, state: &[u8], visit: impl FnMut(usize)) {
        self.expander.stepper.item_ends(state, visit);
    }

    /// Opens `state`, for the functions below.
    pub fn open(&mut self, state: &[u8]) {
        self.expander.stepper.open(state, &mut self.places);
    }

    /// Its places.
    #[inline]
    pub fn places(&self) -> &Places<'a> {
        &self.places
    }

    /// The items at a place, each with what it is. A variable that only keeps a sent name known is none.
    #[inline]
    pub fn items(&self, place: u32) -> impl Iterator<Item = (u32, Item)> {
        let space = &self.subject.space;
        let is_hearer = |name| {
            space.is_labelled() && space.rules.beside().is_some_and(|it| name >= it.2.fresh())
        };
        let items = self.places.items(place).map(|id| (id, self.places.item(id)));
        items.filter(move |it| !matches!(it.1, Item::Variable(name) if is_hearer(name)))
    }

    /// As [`Places::copy`].
    pub fn copy(&mut self, replication: u32) -> u32 {
        self.places.copy(replication)
    }

    /// The private name that `name` was until a label sent it out, if the formulas look for that.
    #[inline]
    pub fn former(&self, name: u32) -> Option<u32> {
        self.subject.space.labelling.as_ref()?.former(self.subject.symbols()?, name)
    }

    /// The state that has just some of its items.
    pub fn pack(&mut self, items: &[u32]) -> Vec<u8> {
        self.expander.stepper.pack_items(&mut self.places, items).to_vec()
    }
}
