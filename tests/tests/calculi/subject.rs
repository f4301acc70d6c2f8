//! One calculus with all its semantics, and the checks that they agree on a process.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use ambigraph_calculus::{
    Calculus, Transition,
    derive::{Lists, Presentation},
};
use ambigraph_explore::{Options, explore};
use ambigraph_semantics::generic::{Tree, Witness};
use ambigraph_syntax::{Arg, Head, Name, Process, Proviso, Term};
use itertools::Itertools;

use crate::{
    folding::folded,
    interpreter::{Interpreter, Step},
    processes::{LONGEST, Random},
};

/// The most states, and the most nodes in one, that the witness explores.
const SPACE: (usize, usize) = (40, 45);

/// The most nodes in the definitions and the normal form of a random recursive process.
const UNFOLDED: usize = 90;

pub(crate) struct Subject {
    pub(crate) calculus: Arc<Calculus>,
    pub(crate) witness: Witness,
    pub(crate) presentation: Presentation,
    /// Whether its random processes call definitions.
    pub(crate) recursive: bool,
    /// Whether they have [`Random::paths`].
    pub(crate) paths: bool,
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
        Subject { calculus, witness, presentation, recursive: false, paths: false, title }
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

    /// `term`, printed and parsed with the definitions that it calls.
    pub(crate) fn reparsed(&self, term: &Term) -> Term {
        let text = self.show(term);
        let Some(definitions) = term.definitions() else { return self.parse(&text) };
        let read = definitions.read(self.calculus.signature(), &text);
        read.unwrap_or_else(|error| panic!("{}", error.render(&self.title, &text)))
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

    pub(crate) fn random(&self, seed: u64) -> Random<'_> {
        Random { paths: self.paths, ..Random::new(self.calculus.signature(), seed) }
    }

    /// A random process.
    pub(crate) fn process(&self, seed: u64) -> Term {
        self.parse(&self.text(&mut self.random(seed)))
    }

    /// The text of a random process.
    pub(crate) fn text(&self, random: &mut Random<'_>) -> String {
        let process = random.lively(&self.lefts());
        self.typed(random, &process)
    }

    /// What a user would have typed for `process`, or for one like it with definitions.
    pub(crate) fn typed(&self, random: &mut Random<'_>, process: &Term) -> String {
        let is_small = |text: &String| {
            let process = self.parse(text);
            let bodies = process.definitions().into_iter().flat_map(|all| all.iter());
            let size: usize = bodies.map(|definition| definition.body().nodes().len()).sum();
            size + self.read(&process).to_term().nodes().len() <= UNFOLDED
        };
        let tries = (0..if self.recursive { 3 } else { 0 }).map(|_| folded(random, process));
        let text = { tries }.find(is_small).unwrap_or_else(|| self.show(process));
        ambigraph_random::show(|| &text);
        text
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
        let printed: Vec<_> = reducts.iter().map(|reduct| self.reparsed(&reduct.target)).collect();
        let engine = self.keyed(printed.iter().map(|target| self.read(target)));
        let on_terms = self.reducts_on_terms(process);
        self.assert_same("the reducts", process, &engine, &self.keyed(on_terms.clone()));

        // The graphs' keys must agree too, whichever side wrote the term.
        let keyed = |terms: Vec<Term>| -> Keyed {
            terms.iter().map(|it| (format!("{:?}", self.calculus.key(it)), self.show(it))).collect()
        };
        let keys = keyed(reducts.iter().map(|reduct| reduct.target.clone()).collect());
        self.assert_same("the printed reducts", process, &keys, &keyed(printed));
        let on_terms = keyed(on_terms.iter().map(Tree::to_term).collect());
        self.assert_same("the keys of the reducts", process, &keys, &on_terms);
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
        let mut labels = self.labels(process);
        let key = |it: &Transition| self.exact_key(&it.label, &it.target, &it.provisos);
        let repeats = !labels.iter().map(key).all_unique();
        assert!(!repeats, "{}\na transition of {} repeats", self.title, self.show(process));

        let (interpreter, tree) = (Interpreter { subject: self }, self.read(process));
        let steps = interpreter.sos(&tree);
        self.check_steps("the SOS rules", process, &labels, &steps);
        used.extend(steps.into_iter().flat_map(|step| step.proof));
        // These rules speak of the whole process, so they need not say which of its names stay free.
        for Transition { provisos, .. } in &mut labels {
            provisos.retain(|it| !matches!(it, Proviso::Free(name) if !name.starts_with('?')));
        }
        self.check_steps("the LTS rules", process, &labels, &interpreter.lts(&tree));
    }

    /// Each of `labels` is among the `steps` under its name, and each step is an instance of one.
    fn check_steps(&self, what: &str, process: &Term, labels: &[Transition], steps: &[Step]) {
        let entry = |rule: &str, label: &Term, target: &Term, provisos: &[Proviso]| {
            let [from, to] = [label, target].map(|term| self.show(term));
            let text = format!("{rule}: {from} gives {to} if {provisos:?}");
            (self.conditional_key(label, target, provisos), text)
        };
        let engine: Vec<_> =
            labels.iter().map(|t| entry(&t.rule, &t.label, &t.target, &t.provisos)).collect();
        let derived: Vec<_> = (steps.iter())
            .map(|step| entry(&step.rule, &step.label(), &step.target.to_term(), &step.provisos))
            .collect();
        let keyed: Keyed = engine.iter().cloned().collect();
        let listed = steps.iter().zip(&derived).filter(|(step, (key, _))| {
            keyed.contains_key(key) || !labels.iter().any(|t| self.has_instance(t, step))
        });
        self.assert_same(what, process, &keyed, &listed.map(|(_, entry)| entry.clone()).collect());
        for (transition, (key, text)) in labels.iter().zip(&engine) {
            let named = (steps.iter().zip(&derived))
                .any(|(step, (other, _))| other == key && step.rule == transition.rule);
            assert!(
                named,
                "{}\n{what} of {} have another name for {text}",
                self.title,
                self.show(process)
            );
        }
    }

    /// Whether names in place of the name variables of `general` give `step`, and ask no more.
    fn has_instance(&self, general: &Transition, step: &Step) -> bool {
        let (label, target) = (step.label(), step.target.to_term());
        if general.label.nodes().len() != label.nodes().len() {
            return false;
        }
        let weaker = step.provisos.iter().cloned().powerset();
        let keys: Vec<_> =
            weaker.map(|some| self.conditional_key(&label, &target, &some)).collect();
        let (unknowns, values) = (unknowns(&general.label), label.free_names());
        let choices = unknowns.iter().map(|_| values.iter().cloned()).multi_cartesian_product();
        choices.into_iter().any(|values| {
            let names: BTreeMap<_, _> = unknowns.iter().cloned().zip(values).collect();
            let value = |name: &Name| names.get(name).unwrap_or(name).clone();
            let messages = names.keys().map(|it| (it.clone(), Term::name(value(it)))).collect();
            let fill = |term: &Term| term.instantiate(&BTreeMap::new(), &messages);
            still_open(general.provisos.iter().map(|it| it.map(value))).is_some_and(|open| {
                let (label, target) = (fill(&general.label), fill(&general.target));
                keys.contains(&self.conditional_key(&label, &target, &open))
            })
        })
    }

    /// Equal for transitions that differ only by congruence and by the naming of their variables.
    pub(crate) fn transition_key(&self, label: &Term, target: &Term) -> String {
        self.exact_key(label, target, &[])
    }

    /// The same with `provisos`. A derived rule need not say that a name in its label is free.
    fn conditional_key(&self, label: &Term, target: &Term, provisos: &[Proviso]) -> String {
        let shown = label.free_names();
        let is_shown = |name: &Name| shown.contains(name) && !name.starts_with('?');
        let kept =
            provisos.iter().filter(|it| !matches!(it, Proviso::Free(name) if is_shown(name)));
        self.exact_key(label, target, &kept.cloned().collect::<Vec<_>>())
    }

    fn exact_key(&self, label: &Term, target: &Term, provisos: &[Proviso]) -> String {
        let markers = markers(label);
        let variables = markers.keys().cloned().chain(unknowns(label)).collect();
        let tagged = [("%label", label), ("%target", target)].map(|(tag, term)| {
            let marked = self.read(&term.instantiate(&markers, &BTreeMap::new()));
            inert(tag, Vec::new(), marked.to_term())
        });
        let provisos = provisos.iter().map(|proviso| {
            let names = proviso.names().map(|name| inert("%name", vec![name.clone()], Term::nil()));
            inert("%proviso", Vec::new(), names.collect())
        });
        self.read(&Term::node(Head::New(variables), tagged.into_iter().chain(provisos).collect()))
            .key()
    }
}

/// The name variables of a label.
pub(crate) fn unknowns(label: &Term) -> Vec<Name> {
    label.free_names().into_iter().filter(|name| name.starts_with('?')).collect()
}

/// Those of `provisos` that depend on the context, each once, or nothing if one has failed.
pub(crate) fn still_open(provisos: impl IntoIterator<Item = Proviso>) -> Option<Vec<Proviso>> {
    let mut open = BTreeSet::new();
    for proviso in provisos {
        match proviso {
            Proviso::Differ(one, other) if one == other => return None,
            Proviso::Differ(one, other) if one.starts_with('?') || other.starts_with('?') => {
                open.insert(Proviso::Differ(one.clone().min(other.clone()), one.max(other)))
            }
            Proviso::Differ(..) => continue,
            free => open.insert(free),
        };
    }
    Some(open.into_iter().collect())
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
                let shown = bound.iter().map(|it| match it.is_capitalised() {
                    true => {
                        Term::node(Head::Quote, Term::node(Head::Bound(it.clone()), Term::nil()))
                    }
                    false => Term::node(Head::Message, Term::name(it.clone())),
                });
                let args =
                    [Arg::Name(name.clone())].into_iter().chain(bound.iter().map(|_| Arg::Message));
                let marker =
                    Term::node(Head::Op("%variable".into(), args.collect()), shown.collect());
                markers.insert(name.clone(), Term::node(Head::Sum, marker));
            }
            part.messages().for_each(|argument| collect(argument, bound, markers));
            let bound: Vec<_> = bound.iter().chain(part.head().binders()).cloned().collect();
            collect(part.body(), &bound, markers);
        }
    }
    let mut markers = BTreeMap::new();
    collect(label.process(), &[], &mut markers);
    markers
}
