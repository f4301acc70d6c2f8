//! One process, before both checkers.

use ambigraph_calculus::{Model, State};
use ambigraph_explore::Options;
use ambigraph_logic::{Answer, Question, check};
use ambigraph_random::show;
use ambigraph_semantics::generic::Witness;
use ambigraph_syntax::{Reader, formula};
use itertools::Itertools;

use crate::{
    formula::Formula,
    labels::names_in,
    naive::Naive,
    processes::Family,
    random::NAMES,
    terms::{Id, Terms, opened},
};

/// A family, with both semantics of its calculus.
pub(crate) struct Setting {
    family: Family,
    model: Model,
    witness: Witness,
}

pub(crate) struct Case<'a> {
    setting: &'a Setting,
    text: String,
    pub(crate) start: State,
}

impl Setting {
    pub(crate) fn new(family: Family) -> Setting {
        let name = match family {
            Family::Ccs => "ccs",
            Family::Pi => "pi",
            _ => "ambients",
        };
        let (_, rules) = ambigraph_rules::BUILT_IN.iter().find(|it| it.0 == name).unwrap();
        let model = Model::from_rules(rules).unwrap();
        let Model::Calculus(calculus) = &model else { unreachable!() };
        Setting { family, witness: Witness::new(calculus.file()), model }
    }

    pub(crate) fn case(&self, text: &str) -> Case<'_> {
        show(|| text);
        let read = self.model.read(&mut Reader::default(), text);
        let (start, _) = read.unwrap_or_else(|error| panic!("{}", error.render("process", text)));
        Case { setting: self, text: text.to_owned(), start }
    }
}

pub(crate) fn with_states(max_states: u64) -> Options<'static> {
    // To find out how much memory is free would take longer than the check.
    Options { threads: 1, max_states, max_memory: Some(4 << 30), ..Options::default() }
}

impl Case<'_> {
    /// What the real checker says of a file of `formulas`.
    pub(crate) fn ask(&self, formulas: &[Formula], options: &Options) -> (Question, Vec<Answer>) {
        let text = formulas.iter().enumerate().map(|(at, it)| format!("p{at}: {it}")).join("\n");
        self.ask_text(&text, options)
    }

    pub(crate) fn ask_text(&self, text: &str, options: &Options) -> (Question, Vec<Answer>) {
        show(|| text);
        let State::Term(calculus, _) = &self.start else { unreachable!() };
        let parsed = formula::parse(calculus.signature(), text)
            .unwrap_or_else(|error| panic!("{}", error.render("formula", text)));
        let (model, mut reader) = (&self.setting.model, Reader::default());
        let (start, _) = model.read(&mut reader, &self.text).unwrap();
        let written = parsed.patterns.iter().map(|it| &text[it.span.start..it.span.end]);
        let patterns = written.map(|it| model.pattern(&mut reader, it).unwrap().0).collect_vec();
        let question = Question::new(&start, parsed, &patterns)
            .unwrap_or_else(|error| panic!("{}", error.render("formula", text)));
        let answers = check(&question, options).answers;
        (question, answers)
    }

    /// A naive checker for `formula` and its parts, and the number of the process in it.
    pub(crate) fn naive(&self, formula: &Formula) -> Option<(Naive<'_>, Id)> {
        let (term, family) = (self.start.term().unwrap(), self.setting.family);
        let mut terms = Terms::new(&self.setting.witness);
        let start = match family {
            Family::Ambients => terms.read(&opened(term.process(), &mut 0))?,
            _ => terms.read(term)?,
        };
        let mentioned = &names_in(&formula.to_string()) & &NAMES.map(String::from).into();
        let spelled = term.free_names().iter().map(ToString::to_string).collect();
        Some((Naive::new(terms, family == Family::Ccs, mentioned, spelled), start))
    }

    /// Of some spatial formulas and their negations, the one that takes the longest to come true.
    pub(crate) fn farthest<const N: usize>(&self, goals: [Formula; N]) -> Formula {
        let negations = goals.clone().map(|it| Formula::Not(it.into()));
        let mut naive = self.naive(&Formula::Nil);
        let distance = |goal: &Formula| {
            let (naive, start) = naive.as_mut()?;
            naive.distance(*start, &Formula::Constant(true), goal, 4)
        };
        goals.into_iter().chain(negations).max_by_key(distance).unwrap()
    }

    /// What the naive checker says, unless the case is too large for it.
    pub(crate) fn expected(&self, formula: &Formula) -> Option<bool> {
        let (mut naive, start) = self.naive(formula)?;
        naive.holds(formula, start)
    }
}
