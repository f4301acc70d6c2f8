//! The checker. It trusts the engine's labels, reducts, barbs and congruence, the laws, and the
//! rules of the game in [`Mode`]. It shares no search with the prover.

use std::collections::HashSet;

use ambigraph_calculus::Key;
use ambigraph_calculus::grammar::Grammar;
use ambigraph_syntax::{Definitions, Diagnostic, Head, Term};

use crate::kernel::actions::Actions;
use crate::kernel::certificate::{
    Answer, BarbAnswer, Certificate, Equations, Pair, Proof, Reason, Rewrite, transition,
};
use crate::kernel::challenge::{Case, Challenge, spell};
use crate::kernel::failure::{Limit, Rejection, require};
use crate::kernel::finite::joint::Joint;
use crate::kernel::graphs::Graphs;
use crate::kernel::lts;
use crate::kernel::mode::Mode;
use crate::kernel::question::Question;
use crate::kernel::relation::Relation;
use crate::kernel::relation::admit;
use crate::kernel::sharing::repeated;
use crate::kernel::terms::{Received, above_hole, constants, mentioned, substitute};
use crate::kernel::theory::Theory;

type Checked<T = ()> = Result<T, Rejection>;

impl Certificate {
    /// Checks the proof. This follows what the certificate says, or explores the LTS that it names.
    pub fn verify(&self) -> Result<(), Rejection> {
        let Certificate { relation, rules, proof, .. } = self;
        let unreadable = |error: Diagnostic| Rejection::Invalid(error.render("the rules", rules));
        if let (Relation::Strong, Proof::Bisimulation { pairs }) = (relation, proof) {
            let grammar = Grammar::from_rules(rules).map_err(unreadable)?;
            return lts::check(
                &Graphs::new(&grammar).map_err(Rejection::Invalid)?,
                self.pair(),
                pairs,
            );
        }
        let theory = Theory::new(rules).map_err(unreadable)?;
        let read = |text: &String| {
            Definitions::parse(theory.signature(), text)
                .map_err(|error| Rejection::Invalid(error.render("the definitions", text)))
        };
        let theory = &theory.defining(self.definitions.as_ref().map(read).transpose()?);
        let (left, right) = (theory.read(&self.left)?, theory.read(&self.right)?);
        theory
            .distrust()
            .filter(|_| left != right)
            .map_or(Ok(()), |it| Err(Rejection::Invalid(it)))?;
        admit(theory, *relation, [&left, &right])
            .map_err(|refusal| Rejection::Invalid(refusal.to_string()))?;
        let question = Question::new(theory, *relation, [&left, &right])?;
        let unsuited = || Rejection::Invalid(format!("this method does not prove {relation} here"));
        let joint = || Joint::new(theory, &question).ok_or_else(unsuited);
        match (relation, proof) {
            (Relation::Action, Proof::Bisimulation { pairs }) => {
                lts::check(&Actions(theory), self.pair(), pairs)
            }
            (Relation::Action, _) | (_, Proof::Bisimulation { .. }) => Err(unsuited()),
            (_, Proof::Partition { states }) => joint()?.check(*states, Joint::partition),
            (_, Proof::Game { positions }) => joint()?.check(*positions, Joint::game),
            (_, Proof::Equations(it))
                if it.is_empty() && theory.key(&left) == theory.key(&right) =>
            {
                Ok(())
            }
            (_, Proof::Equations(proof)) => {
                let relation = question.by_equations(theory)?.ok_or_else(unsuited)?;
                let [left, right] = question.pair;
                let constants = &constants([&left, &right]);
                equations(Mode { theory, relation, constants }, left, right, proof)
            }
        }
    }
}

fn equations(mode: Mode<'_>, left: Term, right: Term, proof: &Equations) -> Checked {
    let mut checker = Checker { mode, theory: mode.theory, proved: Vec::new() };
    for (pairs, number) in proof.lemmas.iter().zip(1..) {
        checker.lemma(pairs).map_err(|fault| fault.within(format_args!("lemma {number}")))?;
    }
    let left = checker.rewrite(left, &proof.left).map_err(|fault| fault.within("on the left"))?;
    let right =
        checker.rewrite(right, &proof.right).map_err(|fault| fault.within("on the right"))?;
    checker.same(&left, &right)
}

type Keys = HashSet<[Key; 2]>;

struct Checker<'a> {
    mode: Mode<'a>,
    theory: &'a Theory,
    /// The pairs of each lemma so far.
    proved: Vec<Keys>,
}

/// One pair of a lemma, read.
struct Game<'a> {
    relation: &'a Keys,
    left: Term,
    right: Term,
    /// The right's transitions, where answers must have the same label.
    replies: Vec<Challenge>,
    /// The answers not yet used, each with the keys of its label and its target.
    answers: Vec<([Key; 2], &'a Answer)>,
}

impl Checker<'_> {
    fn keys(&self, pair: [&Term; 2]) -> [Key; 2] {
        pair.map(|term| self.theory.key(term))
    }

    fn read(&self, [one, two]: [&str; 2]) -> Checked<[Term; 2]> {
        Ok([self.theory.read(one)?, self.theory.read(two)?])
    }

    fn is_same(&self, one: &Term, two: &Term) -> bool {
        self.theory.key(one) == self.theory.key(two)
    }

    fn same(&self, one: &Term, two: &Term) -> Checked {
        require(self.is_same(one, two), || {
            format!("{} is not congruent to {}", self.theory.print(one), self.theory.print(two))
        })
    }

    fn rewrite(&self, mut term: Term, rewrites: &[Rewrite]) -> Checked<Term> {
        for rewrite in rewrites {
            let context = self.theory.read(&rewrite.context)?;
            let [from, to] = self.read([&rewrite.from, &rewrite.to])?;
            self.same(&term, &context.plug(&from))?;
            let holds = match rewrite.by {
                Reason::Law(law) => match above_hole(&context) {
                    Some(above) if self.mode.admits_hole(&above) && self.mode.has(law) => {
                        let received =
                            above.iter().copied().flat_map(Head::inputs).cloned().collect();
                        law.allows(self.theory, (&from, &Received(received)), |it| {
                            self.is_same(it, &to)
                        })? && self.mode.admits_law(&above, [&from, &to])
                            && self.mode.replicated_name(&context, [&from, &to]).is_none()
                    }
                    _ => false,
                },
                Reason::Lemma(number) => {
                    let both = [self.keys([&from, &to]), self.keys([&to, &from])];
                    let lemma = self.proved.get(number.wrapping_sub(1));
                    lemma.is_some_and(|lemma| both.iter().all(|pair| lemma.contains(pair)))
                        && self.mode.admits_lemma(&context, [&from, &to])
                }
            };
            require(holds, || {
                let why = self.sharing(&context, [&from, &to]).map(|why| format!(": {why}"));
                let Rewrite { context, from, to, by } = rewrite;
                let why = why.unwrap_or_default();
                format!("{from} does not become {to} inside {context} by {by}{why}")
            })?;
            term = context.plug(&to);
        }
        Ok(term)
    }

    /// What the sharing of private names has against relating `pair` inside `context`.
    fn sharing(&self, context: &Term, pair: [&Term; 2]) -> Option<String> {
        let rule = &self.theory.sharing.as_ref()?.rule;
        let name = self.mode.shared_name(pair).or_else(|| self.mode.replicated_name(context, pair));
        let what = name.map(|name| format!("the private name {name}")).or_else(|| {
            let variable = pair.into_iter().flat_map(repeated).next()?;
            Some(format!("the private names of {variable}"))
        })?;
        Some(format!("the step is unsound, since copies that the rule `{rule}` makes share {what}"))
    }

    fn lemma(&mut self, pairs: &[Pair]) -> Checked {
        require(self.mode.has_lemmas(), || "the game proves nothing in this calculus".into())?;
        let terms = pairs.iter().map(|pair| self.read([&pair.left, &pair.right]));
        let terms = terms.collect::<Checked<Vec<_>>>()?;
        let relation: Keys = terms.iter().map(|pair| self.keys(pair.each_ref())).collect();
        for (pair, terms) in pairs.iter().zip(terms) {
            let place = format_args!("the pair of {} and {}", pair.left, pair.right);
            self.pair(&relation, pair, terms).map_err(|fault| fault.within(place))?;
        }
        self.proved.push(relation);
        Ok(())
    }

    fn pair(&self, relation: &Keys, pair: &Pair, [left, right]: [Term; 2]) -> Checked {
        require(self.mode.admits_pair([&left, &right]), || {
            "it has a variable that could act".into()
        })?;
        if let Some(why) = self.sharing(&Term::hole(), [&left, &right]) {
            return Err(Rejection::Invalid(why));
        }
        let is_mirrored = relation.contains(&self.keys([&right, &left]));
        require(is_mirrored || !self.mode.is_symmetric(), || "its converse is missing".into())?;
        require(self.mode.admits_loss(&[], [&left, &right]), || {
            "one side mentions a name that is no constant, and the other does not".into()
        })?;
        let known = mentioned([&left, &right]);
        let mut game = Game { relation, left, right, replies: Vec::new(), answers: Vec::new() };
        if self.mode.is_labelled() {
            require(pair.barbs.is_empty(), || "it lists barbs, which this game lacks".into())?;
            game.replies = self.mode.challenges(&game.right, &known)?;
        } else {
            self.barbs(&game, &pair.barbs)?;
        }
        for answer in &pair.answers {
            let keys = self.keys(self.read([&answer.label, &answer.target])?.each_ref());
            game.answers.push((keys, answer));
        }
        for challenge in self.mode.challenges(&game.left, &known)? {
            challenge
                .cases()
                .iter()
                .try_for_each(|case| self.cover(&mut game, &challenge, case))?;
        }
        require(game.answers.is_empty(), || "it answers a transition that is not there".into())
    }

    fn barbs(&self, game: &Game<'_>, answers: &[BarbAnswer]) -> Checked {
        let known = mentioned([&game.left, &game.right]);
        let observations = self.theory.observations(&game.left, &known)?;
        require(observations.len() == answers.len(), || "it lists the wrong barbs".into())?;
        for (context, barb) in observations {
            let is_it = |answer: &&BarbAnswer| {
                (answer.name.as_str(), answer.kind) == (barb.name.as_str(), barb.kind)
                    && self.theory.read(&answer.context).is_ok_and(|c| self.is_same(&c, &context))
            };
            let fault = || format!("the right does not show the barb {}", barb.name);
            let answer = answers.iter().find(is_it).ok_or_else(|| Rejection::Invalid(fault()))?;
            let end = self.run(context.plug(&game.right), &answer.run, self.mode.longest_wait())?;
            require(self.theory.calculus.barbs(&end).contains(&barb), fault)?;
        }
        Ok(())
    }

    /// A case needs an answer of its own, or one for each case that it splits into.
    fn cover(&self, game: &mut Game<'_>, challenge: &Challenge, case: &Case) -> Checked {
        let keys = self.keys([&challenge.label, &challenge.instance(case).1]);
        let place = || transition(&challenge.rule, &self.theory.print(&challenge.label));
        let spelled = spell(case);
        let found = game.answers.iter().position(|(other_keys, answer)| {
            (other_keys, &answer.case, &answer.rule) == (&keys, &spelled, &challenge.rule)
        });
        if let Some(at) = found {
            let (_, answer) = game.answers.swap_remove(at);
            return self.answer(game, challenge, case, answer).map_err(|f| f.within(place()));
        }
        let cases = self.mode.split(challenge, case, [&game.left, &game.right]);
        let cases =
            cases.ok_or_else(|| Rejection::Invalid(format!("{} has no answer", place())))?;
        cases.iter().try_for_each(|case| self.cover(game, challenge, case))
    }

    fn answer(
        &self,
        game: &Game<'_>,
        challenge: &Challenge,
        case: &Case,
        answer: &Answer,
    ) -> Checked {
        let (label, target) = challenge.instance(case);
        let reply = if let Some(delay) = self.mode.delay(challenge) {
            let Some((reply, before)) = answer.run.split_last() else {
                return Err(Rejection::Invalid("the answer must end with a transition".into()));
            };
            let reply = self.theory.read(reply)?;
            let targets = if before.is_empty() {
                self.mode.matches(challenge, &game.replies)?
            } else {
                let state = self.run(game.right.clone(), before, delay)?;
                let known = mentioned([&game.left, &game.right]);
                self.mode.matches(challenge, &self.mode.challenges(&state, &known)?)?
            };
            let is_reply = |target| self.is_same(&substitute(target, case), &reply);
            require(targets.iter().any(is_reply), || "the right has no such transition".into())?;
            reply
        } else {
            self.run(label.plug(&game.right), &answer.run, self.mode.longest_answer())?
        };
        // Bisimulation up to a weak equivalence on the attacker's side would be unsound.
        let expands = answer.expansions.iter().all(|rewrite| matches!(rewrite.by, Reason::Law(_)));
        let is_plain = answer.expansions.is_empty() && answer.then.is_empty();
        require(expands && (is_plain || self.mode.is_lenient()), || "it may not rewrite".into())?;
        let target = self.rewrite(target, &answer.expansions)?;
        let reply = self.rewrite(reply, &answer.then)?;

        let Some(rest) = &answer.rest else { return self.same(&target, &reply) };
        let context = self.theory.read(&rest.context)?;
        let [left, right] = self.read([&rest.left, &rest.right])?;
        require(self.mode.admits_rest(&context, [&left, &right]), || {
            let why = self.sharing(&context, [&left, &right]).map(|why| format!(": {why}"));
            format!("the context {} may not be set aside{}", rest.context, why.unwrap_or_default())
        })?;
        require(game.relation.contains(&self.keys([&left, &right])), || {
            format!("the pair of {} and {} is missing", rest.left, rest.right)
        })?;
        self.same(&target, &context.plug(&left))?;
        self.same(&reply, &context.plug(&right))
    }

    /// Follows a run, and returns its last state.
    fn run(&self, mut state: Term, run: &[String], longest: usize) -> Checked<Term> {
        require(run.len() <= longest, || "a run is too long for this game".into())?;
        for text in run {
            let next = self.theory.read(text)?;
            let key = self.theory.key(&next);
            let reducts = self.theory.calculus.reducts(&state).map_err(Limit::from)?;
            require(reducts.iter().any(|reduct| self.theory.key(&reduct.target) == key), || {
                format!("{} does not reduce to {text}", self.theory.print(&state))
            })?;
            state = next;
        }
        Ok(state)
    }
}
