//! What a process shows to an observer, now or after some reductions.

use std::collections::{BTreeMap, BTreeSet};

use ambigraph_calculus::{self as inner, State};
use ambigraph_explore::{Search, Watch};
use ambigraph_syntax::{Proviso, Term, Word};
use serde::Serialize;
use unicode_normalization::UnicodeNormalization;

use crate::{Error, Limits, Process, Stop, Trace};

/// The barbs of a process.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Barbs {
    /// The process.
    pub process: Process,
    /// The names that it shows now.
    pub strong: BTreeSet<String>,
    /// The names that it can come to show.
    pub weak: BTreeSet<String>,
    /// Each barb, the nearest first.
    pub barbs: Vec<Barb>,
    /// Whether there can be no more.
    pub complete: bool,
    /// If there can: why the search stopped, and after how many states.
    #[serde(skip)]
    pub stopped: Option<(Stop, u64)>,
}

/// Something that a process can show.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Barb {
    /// The free name that is shown.
    pub name: String,
    /// The pattern that declares the barb, with the name filled in.
    pub shape: String,
    /// A shortest run that shows it. That of a strong barb has no step.
    pub trace: Trace,
}

impl Process {
    /// Its barbs on the name `only`, or on any. The search ends once it has all that its free
    /// names allow, which settles many infinite spaces.
    pub fn barbs(&self, only: Option<&str>, limits: &Limits) -> Result<Barbs, Error> {
        self.model.require_barbs()?;
        let State::Term(calculus, term) = &*self.state else { unreachable!("a graph has none") };
        let (declared, system) =
            (&calculus.file().barbs, std::sync::Arc::new(self.system(None, inner::State::space)?));
        let names = term.free_names().into_iter();
        let names = names.filter(|name| only.is_none_or(|only| only.nfc().eq(name.chars())));
        let kinds = |name| (0..declared.len()).zip(std::iter::repeat(name));
        let mut missing: BTreeSet<_> =
            names.flat_map(kinds).map(|(kind, name)| inner::Barb { kind, name }).collect();

        let mut first = BTreeMap::new();
        let explored = limits.with_options(|options| {
            Watch::over(&options, |watch| {
                let mut search = Search::new(&*system, &options, watch);
                while !missing.is_empty()
                    && let Some(state) = search
                        .find(|it, state| it.barbs(state).iter().any(|barb| missing.contains(barb)))
                {
                    let shown = system.barbs(search.state(state)).into_iter();
                    first.extend(shown.filter(|barb| missing.remove(barb)).map(|it| (it, state)));
                }
                search.finish()
            })
        });

        let barb = |(inner::Barb { kind, name }, state): (_, u32)| {
            let pattern = &declared[kind];
            let names = [(pattern.name.name.clone(), Term::name(name.clone()))].into();
            let shape = calculus.print(&pattern.pattern.term.instantiate(&BTreeMap::new(), &names));
            let shown = |word: &Word| {
                if word.name == pattern.name.name { &name } else { &word.name }.clone()
            };
            let provisos = Vec::from_iter(pattern.provisos.iter().map(|it| it.map(shown)));
            let shape = Proviso::attach(shape, &provisos);
            let trace = Trace::new(&self.model, &system, &explored, state);
            Barb { name: name.to_string(), shape, trace }
        };
        let mut barbs: Vec<_> = first.into_iter().map(barb).collect();
        barbs.sort_by(|a, b| (a.trace.length(), &a.name).cmp(&(b.trace.length(), &b.name)));
        let now = barbs.iter().filter(|barb| barb.trace.length() == 0);
        let complete = explored.is_complete() || missing.is_empty();
        Ok(Barbs {
            process: self.clone(),
            strong: now.map(|barb| barb.name.clone()).collect(),
            weak: barbs.iter().map(|barb| barb.name.clone()).collect(),
            barbs,
            complete,
            stopped: (!complete).then(|| (explored.stop(), explored.states().into())),
        })
    }
}
