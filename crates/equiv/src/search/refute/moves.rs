//! The attacker's moves: ways to extend a context, each taken from a label of the derived LTS.
//!
//! A label's process variables stay in the context as slots. A later move may fill a slot with
//! what its neighbours would react with, and a last one with a signal that climbs to the top.
//! That is how the contexts of Merro and Zappa Nardelli's Table VII come about.

use std::collections::BTreeMap;

use ambigraph_semantics::seal::Dialect;
use ambigraph_syntax::{Arg, Edit, Head, Kind, Name, Names, Param, Term, Tree, fresh};
use itertools::Itertools;

use crate::kernel::challenge::{Case, Challenge};
use crate::kernel::class::Class;
use crate::kernel::terms::{
    above_hole, above_variables, fill, respell, spellings, substitute, unary, variables,
};
use crate::search::place::Place;
use crate::{Limit, Theory};

/// How many contexts are tried in the search for one that doubles its hole.
const MAX_DOUBLINGS: usize = 200;

/// One way to extend a context. It applies in the same way to the states inside it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Extension {
    Around(Term),
    Fill(Name, Term),
    All(Vec<Extension>),
}

impl Extension {
    pub(super) fn apply(&self, term: &Term) -> Term {
        match self {
            Extension::Around(context) => context.plug(term),
            Extension::All(all) => all.iter().fold(term.clone(), |term, one| one.apply(&term)),
            Extension::Fill(slot, with) => {
                fill(term, &BTreeMap::from([(slot.clone(), with.clone())]))
            }
        }
    }
}

/// Builds moves from names outside `taken`.
pub(crate) struct Moves<'a> {
    pub theory: &'a Theory,
    /// The free names of the pair.
    pub known: &'a Names,
    pub taken: Names,
}

impl Moves<'_> {
    fn new_name(&self, stem: &str) -> Name {
        fresh(stem, &mut self.taken.clone())
    }

    /// A process that shows the barb `name`, and has `inside` where its pattern has a variable.
    pub(crate) fn marker(&self, name: &Name, inside: &Term) -> Option<Term> {
        let barb = self.theory.file().barbs.first()?;
        let mut taken = &self.taken | &Names::from([name.clone()]);
        let (pattern, spelled) = concrete(&barb.pattern.term, &mut taken);
        let slots = variables(&pattern).into_iter();
        let slots = slots.zip([inside.clone()].into_iter().chain(std::iter::repeat(Term::nil())));
        let observed =
            BTreeMap::from([(spelled.get(&barb.name.name)?.clone(), Term::name(name.clone()))]);
        Some(pattern.instantiate(&slots.collect(), &observed))
    }

    /// The instances of a label's name variables that are worth a try, each with its price: all
    /// new names, and then one variable at a time as a known name or a capability.
    pub(crate) fn cases(&self, challenge: &Challenge) -> Vec<(usize, Case)> {
        let mut taken = self.taken.clone();
        let variables = &challenge.variables.names;
        let new: Case =
            variables.iter().map(|x| (x.clone(), Term::name(fresh("c", &mut taken)))).collect();
        let operators = self.theory.signature().operators.iter();
        let capabilities = operators.filter(|op| op.capability && op.params == [Param::Name]);
        let target = fresh("c", &mut taken);
        let second = capabilities
            .clone()
            .next()
            .map(|op| unary(&op.name, &fresh("c", &mut taken), Term::nil()));
        let long =
            capabilities.clone().zip(second).map(|(op, second)| unary(&op.name, &target, second));
        let short = capabilities.map(|op| unary(&op.name, &target, Term::nil()));
        let paths = short.chain(long).chain([Term::nil()]);
        let mut cases = vec![(0, new.clone())];
        for x in variables {
            let with = |value| new.clone().into_iter().chain([(x.clone(), value)]).collect();
            let price = if challenge.is_message(x) { 1 } else { 2 };
            cases.extend(self.known.iter().map(|name| (price, with(Term::name(name.clone())))));
            cases.extend(paths.clone().filter(|_| challenge.is_message(x)).map(|m| (1, with(m))));
        }
        cases.retain(|(_, case)| challenge.admits(case));
        cases
    }

    /// Whether a bound word stands for a process.
    pub(crate) fn is_process(&self, x: &Name) -> bool {
        self.theory.signature().has_processes() && x.is_capitalised()
    }

    /// The contexts in which `process` reacts or shows a barb.
    fn labels(&self, process: &Term) -> Result<Vec<(usize, Term)>, Limit> {
        let mut labels = Vec::new();
        let observer = self.theory.observer.as_deref();
        for calculus in [&*self.theory.calculus].into_iter().chain(observer) {
            for challenge in Challenge::all(calculus, process, &self.taken)? {
                let cases = self.cases(&challenge).into_iter();
                labels.extend(
                    cases.map(|(price, case)| (price, substitute(&challenge.label, &case))),
                );
            }
        }
        Ok(labels.into_iter().unique().collect())
    }

    /// Every move from `state`, with its price. The empty context stands for the silent steps.
    pub(super) fn from(&self, state: &Term) -> Result<Vec<(usize, Extension)>, Limit> {
        let around = self.labels(state)?.into_iter();
        let mut moves =
            around.map(|(price, label)| (price, Extension::Around(label))).collect_vec();
        let tree = self.theory.tree(state)?;
        for path in self.slots(&tree) {
            let slot = tree.at(&path);
            let Head::Var(name, pending) = &slot.head else { continue };
            let mut fill_with = |price, with: Term| {
                moves.push((price, Extension::Fill(name.clone(), with.par(Term::variable(name)))));
            };
            let (mut hidden, mut heard) = (crate::search::shape::Bound::of(&tree).0, Case::new());
            for (x, received) in pending.iter().zip(&slot.messages) {
                self.probes(x).into_iter().for_each(|probe| fill_with(0, probe));
                self.comparisons(x).into_iter().for_each(|probe| fill_with(1, probe));
                if let [Tree { head: Head::Exec(name), body, .. }] = &received.body[..]
                    && body.is_empty()
                    && hidden.remove(name)
                {
                    heard.insert(name.clone(), Term::name(x.clone()));
                }
            }
            // At the top, a slot adds little to a parallel context but the names that it heard.
            let owner = &path[..path.len() - 1];
            let extra = if owner.is_empty() && heard.is_empty() { 2 } else { 0 };
            let neighbours = tree.at(owner).body.iter().map(Tree::term).collect();
            let neighbours = Term::node(Head::New(hidden.into_iter().collect()), neighbours);
            for (price, label) in self.labels(&self.theory.calculus.normalise(&neighbours))? {
                if label != Term::hole() && above_hole(&label).is_some_and(|above| above.is_empty())
                {
                    fill_with(price + extra, substitute(&label.plug(&Term::nil()), &heard));
                }
            }
        }
        Ok(moves)
    }

    /// `x.rest`.
    pub(crate) fn running(&self, x: &Name, rest: Term) -> Term {
        let prefix = Term::node(Head::Exec(x.clone()), rest);
        if self.theory.signature().choice { Term::node(Head::Sum, prefix) } else { prefix }
    }

    /// Processes that find out what the message `x` is, by showing it or by running it.
    pub(crate) fn probes(&self, x: &Name) -> Vec<Term> {
        if self.is_process(x) {
            let run = Term::node(Head::Bound(x.clone()), Term::nil());
            return vec![run.clone(), run.clone().par(run)];
        }
        let (nil, slot) = (Term::nil(), Term::variable(&self.new_name("X")));
        let mut probes = Vec::from_iter(self.marker(x, &nil));
        if self.theory.signature().has_messages() {
            let run = self.running(x, slot);
            probes.extend(self.marker(&self.new_name("c"), &run));
            probes.push(run);
        }
        probes
    }

    /// Processes that show a new barb only if the name `x` is a known one: redexes of two parts, with
    /// `x` in one where the other has that name.
    fn comparisons(&self, x: &Name) -> Vec<Term> {
        let done =
            self.marker(&self.new_name("done"), &Term::nil()).filter(|_| !self.is_process(x));
        let mut comparisons = Vec::new();
        for (rule, done) in self.theory.file().rules.iter().zip(done.iter().cycle()) {
            let (redex, _) = concrete(&rule.left.term, &mut (&self.taken | &spellings([done])));
            let Some([one, two]) = redex.parts().map(|it| it.process().to_term()).collect_array()
            else {
                continue;
            };
            let waits = |(_, above): &(_, Vec<&Head>)| {
                above.last().is_some_and(|it| self.theory.signature().is_prefix(it))
            };
            let Some((slot, _)) = above_variables(&redex).find(waits) else { continue };
            let nothing = variables(&redex).into_iter().map(|it| (it, Term::nil()));
            let processes = nothing.chain([(slot.clone(), done.clone())]).collect();
            for (shared, known) in
                (&one.free_names() & &two.free_names()).iter().cartesian_product(self.known)
            {
                let on = |part: &Term, name: &Name| {
                    part.instantiate(
                        &processes,
                        &[(shared.clone(), Term::name(name.clone()))].into(),
                    )
                };
                comparisons.push(on(&one, x).par(on(&two, known)));
            }
        }
        comparisons
    }

    /// The paths of the slots that are running. One that has been copied counts once.
    fn slots(&self, tree: &Tree) -> Vec<Vec<usize>> {
        let is_open = |node: &Tree| node.runs(self.theory.signature()) && node.head != Head::Sum;
        let mut paths = tree.paths();
        paths.retain(|path| {
            matches!(tree.at(path).head, Head::Var(..))
                && (0..path.len()).all(|end| is_open(tree.at(&path[..end])))
        });
        paths.into_iter().unique_by(|path| &tree.at(path).head).collect()
    }

    /// For each running slot of `state`, a process that shows a new barb from there, and one that
    /// shows each name that the slot has received.
    pub(super) fn signals(&self, state: &Term) -> Result<Vec<Extension>, Limit> {
        let tree = self.theory.tree(state)?;
        let signal = |path: Vec<usize>| {
            let Head::Var(slot, received) = &tree.at(&path).head else { return Vec::new() };
            if self.theory.seal.is_some() && path.len() > 1 {
                return Vec::from_iter(self.relay(&tree, &path));
            }
            let above = (0..path.len()).filter_map(|end| tree.at(&path[..end]).unary());
            let climbs = self.theory.ambients.capabilities;
            let way =
                above.filter(|_| climbs).fold(Term::nil(), |rest, (_, n)| unary("out", n, rest));
            let done = self.new_name("done");
            let markers =
                [&done].into_iter().chain(received.iter().filter(|x| !self.is_process(x)));
            let markers = markers.filter_map(|x| self.marker(x, &way));
            markers.map(|marker| Extension::Fill(slot.clone(), marker)).collect()
        };
        Ok(self.slots(&tree).into_iter().flat_map(signal).collect())
    }

    /// No seal leaves its parent by itself, so a signal from the slot at `path` is a message, which
    /// a slot in each seal around it passes up.
    fn relay(&self, tree: &Tree, path: &[usize]) -> Option<Extension> {
        let (done, mut all, mut listen) = (self.new_name("done"), Vec::new(), String::new());
        let read = |text: String| self.theory.read(&text).ok();
        for end in (1..path.len()).rev() {
            let seal = tree.at(&path[..end]);
            let parts = if all.is_empty() { &seal.body[path[end]..] } else { &seal.body[..] };
            let slot = parts.iter().find_map(|part| match &part.head {
                Head::Var(slot, _) => Some(slot.clone()),
                _ => None,
            })?;
            all.push(Extension::Fill(slot, read(format!("{listen}{done}@up!()"))?));
            listen = match self.theory.seal? {
                Dialect::Shared => format!("{done}@{}?().", seal.unary()?.1),
                Dialect::Located => format!("{done}?()."),
            };
        }
        all.push(Extension::Around(read(format!("- | {listen}{done}[]"))?));
        Some(Extension::All(all))
    }

    /// Redexes with the hole in each of their places. A rule that copies, or that needs a place to
    /// be empty, tells processes apart without their taking part, so no label shows it.
    pub(super) fn bystanding(&self) -> Result<Vec<Term>, Limit> {
        let mut contexts = Vec::new();
        let redexes = self.theory.file().rules.iter().map(|rule| &rule.left);
        let patterns = redexes.chain(self.theory.file().barbs.iter().map(|barb| &barb.pattern));
        let is_needed = self.theory.class < Class::Linear || self.theory.sharing.is_some();
        for pattern in patterns.filter(|_| is_needed) {
            let tree = self.theory.tree(&concrete(&pattern.term, &mut self.taken.clone()).0)?;
            for path in tree.paths().into_iter().skip(1) {
                if self.theory.takes_hole(&tree.at(&path).head) {
                    contexts.push(Place { path, parts: Vec::new() }.cut(&tree, &[]).0);
                }
            }
        }
        Ok(contexts)
    }

    /// A context that leaves two copies of the process in its hole side by side, and what it
    /// becomes. There `copy` stands for each.
    pub(super) fn doubling(&self, copy: &Name) -> Result<Option<[Term; 2]>, Limit> {
        let close = |term: &Term| {
            let slots = variables(term).into_iter().filter(|slot| slot != copy);
            fill(term, &slots.map(|slot| (slot, Term::nil())).collect())
        };
        let start = |context: Term| [close(&context), close(&context).plug(&Term::variable(copy))];
        let mut found = self.bystanding()?.into_iter().map(start).collect_vec();
        for next in 0..MAX_DOUBLINGS {
            let Some([context, state]) = found.get(next).cloned() else { break };
            if state.parts().filter(|part| matches!(part.head(), Head::Var(..))).count() > 1 {
                return Ok(Some([context, state]));
            }
            let moves = Moves { taken: &self.taken | &spellings([&context, &state]), ..*self };
            for challenge in Challenge::all(&self.theory.calculus, &state, &moves.taken)? {
                let (label, target) = challenge.instance(&moves.cases(&challenge)[0].1);
                // Only a state that still holds the process can come to hold two.
                if variables(&target).contains(copy) {
                    found.push([close(&label).plug(&context), close(&target)]);
                }
            }
        }
        Ok(None)
    }

    /// Some process that is not `0`, with its names outside `taken`, and `x` among them if given.
    pub(crate) fn witness(&mut self, x: Option<&Name>) -> Vec<Term> {
        let operators = self.theory.signature().operators.iter();
        let is_simple =
            |param: &Param| matches!(param, Param::Name | Param::Names | Param::Process);
        let simple = operators
            .filter(|op| op.params.iter().all(is_simple) && !matches!(op.kind, Kind::Test(_)));
        let name = x.cloned().unwrap_or_else(|| fresh("d", &mut self.taken));
        let build = |op: &ambigraph_syntax::Operator| {
            let args = op
                .params
                .iter()
                .map(|it| if it.is_region() { Arg::Message } else { Arg::Name(name.clone()) });
            let quotes = op
                .params
                .iter()
                .filter(|it| it.is_region())
                .map(|_| Term::node(Head::Quote, Term::nil()));
            let node = Term::node(Head::Op(op.name.clone(), args.collect()), quotes.collect());
            let is_summand = op.kind == Kind::Prefix && self.theory.signature().choice;
            if is_summand { Term::node(Head::Sum, node) } else { node }
        };
        // With choice, it may have to stand as a summand.
        let fits = |op: &&ambigraph_syntax::Operator| {
            op.kind == Kind::Prefix || !self.theory.signature().choice
        };
        simple.filter(|op| !op.params.is_empty()).filter(fits).map(build).collect()
    }
}

/// A rule's pattern as a process with slots: its lists have one name, its messages are names, and
/// all is respelled outside `taken`. The new spellings come with it.
fn concrete(pattern: &Term, taken: &mut Names) -> (Term, BTreeMap<Name, Name>) {
    let is_message = |(before, _): &(&Head, &Head)| **before == Head::Message;
    let sent =
        pattern.heads().tuple_windows().filter(is_message).map(|(_, head)| head).collect_vec();
    let stem = |name: &Name| match name.is_capitalised() {
        true if !sent.iter().any(|head| matches!(head, Head::Var(x, _) if x == name)) => "X",
        _ => "c",
    };
    let spelled: BTreeMap<_, _> = spellings([pattern])
        .into_iter()
        .map(|name| (fresh(stem(&name), taken), name))
        .map(|(new, old)| (old, new))
        .collect();
    let term = pattern.edit(|_, head| match head {
        Head::Var(name, _) if stem(name) == "c" => Edit::Replace(Term::name(spelled[name].clone())),
        head => respell(head, |name| spelled[name].clone()),
    });
    (term, spelled)
}
