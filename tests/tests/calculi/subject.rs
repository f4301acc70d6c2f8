//! One calculus with all its semantics, and the checks that they agree on a process.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use ambigraph_calculus::{
    Calculus, Transition,
    derive::{Lists, Presentation},
};
use ambigraph_explore::{Options, explore};
use ambigraph_semantics::generic::{Tree, Witness};
use ambigraph_syntax::{Arg, Head, Name, Process, Term};

use crate::{
    interpreter::Interpreter,
    processes::{LONGEST, Random},
};

/// The most states, and the most nodes in one, that the witness explores.
const SPACE: (usize, usize) = (40, 45);

pub(crate) struct Subject {
    pub(crate) calculus: Arc<Calculus>,
    pub(crate) witness: Witness,
    pub(crate) presentation: Presentation,
    /// What a failure prints, so that it can be repeated.
    title: String,
}

/// Things under their keys, each with a description.
pub(crate) type Keyed = BTreeMap<String, String>;

impl Subject {
    pub(crate) fn new(title: String, rules: &str) -> Subject {
        let calculus = Calculus::from_rules(rules)
            .map(Arc::new)
            .unwrap_or_else(|error| panic!("{}", error.render(&title, rules)));
        let witness = Witness::new(calculus.file());
        let presentation = Presentation::of(&calculus, Lists::Spread, false);
        Subject { calculus, witness, presentation, title }
    }

    pub(crate) fn built_in(name: &str) -> Subject {
        let (_, rules) =
            ambigraph_rules::BUILT_IN.iter().find(|(known, _)| *known == name).unwrap();
        Subject::new(name.to_owned(), rules)
    }

    pub(crate) fn parse(&self, text: &str) -> Term {
        self.calculus
            .parse(text)
            .unwrap_or_else(|error| panic!("{}", error.render(&self.title, text)))
    }

    pub(crate) fn read(&self, term: &Term) -> Tree {
        self.witness.read(term).unwrap()
    }

    pub(crate) fn show(&self, term: &Term) -> String {
        self.calculus.print(term)
    }

    /// The left sides of the rules, with short lists.
    pub(crate) fn lefts(&self) -> Vec<&Term> {
        let short = self.calculus.rules().iter().filter(|rule| rule.length <= Some(LONGEST));
        short.map(|rule| &rule.left).collect()
    }

    /// A random process, as a user would have typed it.
    pub(crate) fn process(&self, seed: u64) -> Term {
        let text = self.show(&Random::new(self.calculus.signature(), seed).lively(&self.lefts()));
        ambigraph_random::show(|| &text);
        self.parse(&text)
    }

    /// The engine's transitions, with short lists.
    pub(crate) fn labels(&self, process: &Term) -> Vec<Transition> {
        let mut transitions = self.calculus.labels(process).unwrap();
        let rule = |t: &Transition| &self.calculus.rules()[self.calculus.minimal()[t.minimal].rule];
        transitions.retain(|transition| rule(transition).length <= Some(LONGEST));
        transitions
    }

    #[track_caller]
    pub(crate) fn assert_same(&self, what: &str, process: &Term, engine: &Keyed, other: &Keyed) {
        let only = |one: &Keyed, two: &Keyed| -> Vec<String> {
            one.iter()
                .filter(|(key, _)| !two.contains_key(*key))
                .map(|(_, text)| text.clone())
                .collect()
        };
        let (extra, missing) = (only(engine, other), only(other, engine));
        assert!(
            extra.is_empty() && missing.is_empty(),
            "{}\n{what} of {}\nonly the engine has {extra:#?}\nthe engine lacks {missing:#?}",
            self.title,
            self.show(process),
        );
    }

    pub(crate) fn keyed(&self, trees: impl IntoIterator<Item = Tree>) -> Keyed {
        trees.into_iter().map(|tree| (tree.key(), self.show(&tree.to_term()))).collect()
    }

    pub(crate) fn reducts_on_terms(&self, process: &Term) -> Vec<Tree> {
        self.witness.reducts(&self.read(process)).into_values().map(|(tree, _)| tree).collect()
    }

    /// Theorem 6.1: the graph's steps are the term's reductions, each once. Gives their number.
    pub(crate) fn check_reducts(&self, process: &Term) -> usize {
        let reducts = self.calculus.reducts(process).unwrap();
        let engine = self
            .keyed(reducts.iter().map(|reduct| self.read(&self.parse(&self.show(&reduct.target)))));
        self.assert_same(
            "the reducts",
            process,
            &engine,
            &self.keyed(self.reducts_on_terms(process)),
        );
        assert_eq!(
            reducts.len(),
            engine.len(),
            "{}\na reduct of {} repeats",
            self.title,
            self.show(process)
        );
        reducts.len()
    }

    pub(crate) fn check_barbs(&self, process: &Term) {
        let engine: BTreeSet<_> =
            self.calculus.barbs(process).into_iter().map(|barb| (barb.kind, barb.name)).collect();
        let on_terms = self.witness.barbs(&self.read(process));
        assert_eq!(engine, on_terms, "{}\nthe barbs of {}", self.title, self.show(process));
    }

    /// The two state spaces have the same counts. Gives the number of states, if they are few.
    pub(crate) fn check_space(&self, process: &Term) -> Option<usize> {
        let start = self.read(process);
        let (mut seen, mut queue) = (BTreeSet::from([start.key()]), VecDeque::from([start]));
        let (mut transitions, mut terminal) = (0, 0);
        while let Some(state) = queue.pop_front() {
            if seen.len() > SPACE.0 || state.to_term().nodes().len() > SPACE.1 {
                return None;
            }
            let next = self.witness.reducts(&state);
            transitions += next.len() as u64;
            terminal += usize::from(next.is_empty());
            queue.extend(
                next.into_iter()
                    .filter(|(key, _)| seen.insert(key.clone()))
                    .map(|(_, (tree, _))| tree),
            );
        }
        let mut options = Options::default();
        (options.threads, options.max_states) = (1, 10 * SPACE.0 as u64);
        let space = explore(&self.calculus.space(process, None).unwrap(), &options);
        let counts = (space.states() as usize, space.transitions(), space.terminal().len());
        assert_eq!(
            counts,
            (seen.len(), transitions, terminal),
            "{}\nthe space of {}",
            self.title,
            self.show(process)
        );
        Some(seen.len())
    }

    /// Theorem 9.1: the derived rules of `D`, and those of `S`, give just what `labels` gives.
    /// Adds the names of the SOS rules that were used to `used`.
    pub(crate) fn check_derived_rules(&self, process: &Term, used: &mut BTreeSet<String>) {
        let entry = |rule: &str, label: &Term, target: &Term| {
            let text = format!("{rule}: {} gives {}", self.show(label), self.show(target));
            (self.transition_key(label, target), text)
        };
        let labels = self.labels(process);
        let engine: Vec<_> = labels.iter().map(|t| entry(&t.rule, &t.label, &t.target)).collect();
        let keyed: Keyed = engine.iter().cloned().collect();
        assert_eq!(
            keyed.len(),
            labels.len(),
            "{}\na transition of {} repeats",
            self.title,
            self.show(process)
        );

        let (interpreter, tree) = (Interpreter { subject: self }, self.read(process));
        for (what, steps) in
            [("the LTS rules", interpreter.lts(&tree)), ("the SOS rules", interpreter.sos(&tree))]
        {
            let derived: Vec<_> = steps
                .iter()
                .map(|step| entry(&step.rule, &step.label(), &step.target.to_term()))
                .collect();
            let listed = steps.iter().zip(&derived).filter(|(step, (key, _))| {
                keyed.contains_key(key)
                    || !labels.iter().any(|t| self.has_instance(t, &step.label(), key))
            });
            self.assert_same(
                what,
                process,
                &keyed,
                &listed.map(|(_, entry)| entry.clone()).collect(),
            );
            for (transition, (key, text)) in labels.iter().zip(&engine) {
                let named = steps
                    .iter()
                    .zip(&derived)
                    .any(|(step, (other, _))| other == key && step.rule == transition.rule);
                assert!(
                    named,
                    "{}\n{what} of {} have another name for {text}",
                    self.title,
                    self.show(process)
                );
            }
            used.extend(steps.into_iter().flat_map(|step| step.proof));
        }
    }

    /// Whether names of `label` in place of the name variables of `general` give the transition `key`.
    fn has_instance(&self, general: &Transition, label: &Term, key: &str) -> bool {
        let mut choices = vec![BTreeMap::new()];
        for unknown in general.label.free_names().into_iter().filter(|name| name.starts_with('?')) {
            let values =
                label.free_names().into_iter().map(|value| (unknown.clone(), Term::name(value)));
            let longer = values.flat_map(|pair| {
                choices
                    .iter()
                    .map(move |choice| choice.clone().into_iter().chain([pair.clone()]).collect())
            });
            choices = longer.collect();
        }
        general.label.nodes().len() == label.nodes().len()
            && choices.iter().any(|names| {
                let fill = |term: &Term| term.instantiate(&BTreeMap::new(), names);
                self.transition_key(&fill(&general.label), &fill(&general.target)) == key
            })
    }

    /// Equal for transitions that differ only by congruence and by the naming of their variables.
    pub(crate) fn transition_key(&self, label: &Term, target: &Term) -> String {
        let markers = markers(label);
        let unknown = label.free_names().into_iter().filter(|name| name.starts_with('?'));
        let variables = markers.keys().cloned().chain(unknown).collect();
        let tagged = [("%label", label), ("%target", target)].map(|(tag, term)| {
            inert(tag, Vec::new(), term.instantiate(&markers, &BTreeMap::new()))
        });
        self.read(&Term::node(Head::New(variables), tagged.into_iter().collect())).key()
    }
}

/// An operator that no calculus declares, so that no rule looks at it or below it.
pub(crate) fn inert(tag: &str, names: Vec<Name>, body: Term) -> Term {
    Term::node(Head::Op(tag.into(), names.into_iter().map(Arg::Name).collect()), body)
}

/// For each variable of `label`, an inert process that shows its name and all that is bound over
/// it. It is a sum, so that it may stand in one.
pub(crate) fn markers(label: &Term) -> BTreeMap<Name, Term> {
    fn collect(process: Process<'_>, bound: &[Name], markers: &mut BTreeMap<Name, Term>) {
        for part in process.parts() {
            if let Head::Var(name, _) = part.head() {
                let shown = [std::slice::from_ref(name), bound].concat();
                markers.insert(
                    name.clone(),
                    Term::node(Head::Sum, inert("%variable", shown, Term::nil())),
                );
            }
            let bound: Vec<_> = bound.iter().chain(part.head().binders()).cloned().collect();
            collect(part.body(), &bound, markers);
        }
    }
    let mut markers = BTreeMap::new();
    collect(label.process(), &[], &mut markers);
    markers
}
