//! The defender's side of the game on the derived LTS (Bonchi, Gadducci and Monreale, Section 11):
//! if `P --C--> P'`, then `C[Q]` must reduce to some `Q'` that is related to `P'`. The strong game
//! and Seal's differ only in that `Q` must have a transition with the same label.

use std::rc::Rc;

use ambigraph_calculus::Key;
use ambigraph_syntax::{Names, Term};
use itertools::Itertools;

use super::Prover;
use super::factor::{Site, sites};
use crate::Limit;
use crate::kernel::certificate::{Answer, BarbAnswer, Pair, Rest};
use crate::kernel::challenge::{Case, Challenge, spell};
use crate::kernel::game::{Choice, Game, Solution};
use crate::kernel::terms::{free_names, is_name_variable, mentioned, substitute};
use crate::search::reach::Reach;
use crate::search::shape::Outline;

/// Looks for a relation that holds `pair` both ways.
pub(super) fn play(prover: &mut Prover<'_>, pair: [&Term; 2]) -> Result<Option<Vec<Pair>>, Limit> {
    let theory = prover.mode.theory;
    let mut defence = Defence(prover);
    let roots = vec![defence.pair(pair, 0), defence.pair([pair[1], pair[0]], 0)];
    let solution = Solution::of(&mut defence, roots)?;
    if !solution.is_won() {
        return Ok(None);
    }
    let write = |at| {
        let Node::Pair(position) = solution.node(at) else { return None };
        let (Note::Barbs(barbs), moves) = solution.chosen(at) else { return None };
        let (mut answers, mut moves) = (Vec::new(), moves.iter().rev().collect_vec());
        while let Some(&next) = moves.pop() {
            match solution.chosen(next) {
                (Note::Answer(answer), _) => answers.push(Answer::clone(answer)),
                (_, cases) => moves.extend(cases.iter().rev()),
            }
        }
        let (left, right) = (theory.print(&position.left), theory.print(&position.right));
        Some(Pair { left, right, barbs: barbs.clone(), answers })
    };
    Ok(Some(solution.strategy().into_iter().filter_map(write).collect()))
}

struct Defence<'p, 'a>(&'p mut Prover<'a>);

struct Position {
    left: Term,
    right: Term,
    keys: [Key; 2],
    known: Names,
    /// How many rounds led here.
    depth: usize,
}

/// One case of a transition of the left.
#[derive(Clone)]
struct Attack {
    position: Rc<Position>,
    challenge: Rc<Challenge>,
    case: Case,
    /// Where an answer must have the same label: the targets of the right's transitions that do,
    /// each with the silent run before it.
    matches: Option<Rc<[Reply]>>,
}

enum Node {
    /// The right must simulate the left.
    Pair(Rc<Position>),
    /// The right must answer.
    Attack(Attack),
}

enum Note {
    Barbs(Vec<BarbAnswer>),
    Answer(Box<Answer>),
    Cases,
}

/// A state that the defender can reach, and the run to it.
type Reply = (Term, Vec<String>);

/// A silent run, and the transitions after it.
type Offer = (Vec<String>, Vec<Challenge>);

impl Game for Defence<'_, '_> {
    type Node = Node;
    type Id = [Key; 2];
    type Note = Note;

    fn id(&self, node: &Node) -> Option<[Key; 2]> {
        if let Node::Pair(position) = node { Some(position.keys.clone()) } else { None }
    }

    fn choices(&mut self, node: &Node) -> Result<Vec<Choice<Self>>, Limit> {
        self.0.budget.spend(1)?;
        let choices = match node {
            Node::Pair(position) => self.attacks(position),
            Node::Attack(attack) => self.answers(attack),
        };
        // A position that has grown too large is lost, but another answer may do.
        if matches!(choices, Err(Limit::Size)) { Ok(Vec::new()) } else { choices }
    }
}

impl Defence<'_, '_> {
    fn pair(&self, pair: [&Term; 2], depth: usize) -> Node {
        let keys = pair.map(|term| self.0.mode.theory.key(term));
        let [left, right] = pair.map(Term::clone);
        Node::Pair(Rc::new(Position { left, right, keys, known: mentioned(pair), depth }))
    }

    fn attacks(&self, position: &Rc<Position>) -> Result<Vec<Choice<Self>>, Limit> {
        let Prover { mode, budget, effort, .. } = *self.0;
        if position.depth > effort.times(8) {
            budget.cut_short();
            return Ok(Vec::new());
        }
        let (barbs, offers) = if mode.is_labelled() {
            (Vec::new(), self.offers(position)?)
        } else {
            let Some(barbs) = self.barbs(position)? else { return Ok(Vec::new()) };
            (barbs, Vec::new())
        };
        let mut attacks = Vec::new();
        for challenge in mode.challenges(&position.left, &position.known)? {
            budget.spend(1)?;
            let (delay, mut matches) = (mode.delay(&challenge), Vec::new());
            for (run, others) in offers.iter().filter(|(run, _)| Some(run.len()) <= delay) {
                let targets = mode.matches(&challenge, others)?.into_iter();
                matches.extend(targets.map(|target| (target, run.clone())));
            }
            if delay.is_some() && matches.is_empty() {
                return Ok(Vec::new());
            }
            let matches = delay.map(|_| matches.into());
            let (position, challenge) = (position.clone(), Rc::new(challenge));
            let attack = Attack { position, challenge, case: Case::new(), matches };
            attacks.extend(attack.in_cases(attack.challenge.cases()));
        }
        Ok(vec![(Note::Barbs(barbs), attacks)])
    }

    /// The transitions of the right, and of the states that it may first reach silently.
    fn offers(&self, position: &Position) -> Result<Vec<Offer>, Limit> {
        let Prover { mode, budget, effort, .. } = *self.0;
        let start = position.right.clone();
        let reach = Reach::new((mode.theory, budget), start, effort.times(12), |_| Ok(0));
        let mut reach = reach.within(if mode.is_strong() { 0 } else { usize::MAX });
        let mut offers = Vec::new();
        while let Some(at) = reach.next()? {
            let challenges = mode.challenges(&reach.states[at].term, &position.known)?;
            budget.spend(challenges.len())?;
            offers.push((reach.run(at), challenges));
        }
        Ok(offers)
    }

    /// How the right shows each barb of the left, if it does.
    fn barbs(&self, position: &Position) -> Result<Option<Vec<BarbAnswer>>, Limit> {
        let Prover { mode, budget, effort, .. } = *self.0;
        let mut barbs = Vec::new();
        for (context, barb) in mode.theory.observations(&position.left, &position.known)? {
            let start = context.plug(&position.right);
            if !mode.theory.may_show(&start, &barb.name) {
                return Ok(None);
            }
            let reach = Reach::new((mode.theory, budget), start, effort.times(32), |_| Ok(0));
            let mut reach = reach.within(mode.longest_wait());
            let run = loop {
                let Some(state) = reach.next()? else { return Ok(None) };
                if mode.theory.calculus.barbs(&reach.states[state].term).contains(&barb) {
                    break reach.run(state);
                }
            };
            let (context, name) = (mode.theory.print(&context), barb.name.to_string());
            barbs.push(BarbAnswer { context, name, kind: barb.kind, run });
        }
        Ok(Some(barbs))
    }

    /// The states that `start` reduces to, those most like `goals` first.
    fn replies(&self, start: Term, goals: [&Term; 2]) -> Result<Vec<Reply>, Limit> {
        let Prover { mode, budget, effort, .. } = *self.0;
        let theory = mode.theory;
        let (keys, wanted) = (goals.map(|term| theory.key(term)), Outline::read(theory, goals[1])?);
        let distance = |term: &Term| Ok(Outline::read(theory, term)?.difference(&wanted).size);
        let reach = Reach::new((theory, budget), start, effort.times(24), distance);
        let mut reach = reach.within(mode.longest_answer());
        let mut found = Vec::new();
        while let Some(at) = reach.next()? {
            let state = &reach.states[at];
            if keys.contains(&state.key) {
                return Ok(vec![(state.term.clone(), reach.run(at))]);
            }
            found.push((distance(&state.term)?, at));
        }
        if found.len() > effort.times(6) {
            budget.cut_short();
        }
        let best = found.into_iter().sorted().take(effort.times(6));
        Ok(best.map(|(_, at)| (reach.states[at].term.clone(), reach.run(at))).collect())
    }

    fn answers(&mut self, attack: &Attack) -> Result<Vec<Choice<Self>>, Limit> {
        let Attack { position, challenge, case, matches } = attack;
        let (mode, theory) = (self.0.mode, self.0.mode.theory);
        let (label, target) = challenge.instance(case);
        let (goal, unsimplified) = (self.0.simplify(&target)?, theory.key(&target));
        let replies = if let Some(matches) = matches {
            let reply = |(target, run): &Reply| {
                let target = substitute(target, case);
                let run = [&run[..], &[theory.print(&target)]].concat();
                (target, run)
            };
            matches.iter().map(reply).collect()
        } else {
            self.replies(label.plug(&position.right), [&target, &goal.term])?
        };
        let blank = Answer {
            rule: challenge.rule.clone(),
            label: theory.print(&challenge.label),
            case: spell(case),
            target: theory.print(&target),
            expansions: goal.rewrites.clone(),
            run: Vec::new(),
            then: Vec::new(),
            rest: None,
        };
        let settled = |answer| Ok(vec![(Note::Answer(Box::new(answer)), Vec::new())]);

        let mut open = Vec::new();
        for (reply, run) in replies {
            if theory.key(&reply) == unsimplified {
                return settled(Answer { run, expansions: Vec::new(), ..blank });
            }
            let reply = self.0.simplify(&reply)?;
            let answer = Answer { run, then: reply.rewrites.clone(), ..blank.clone() };
            if reply.key == goal.key {
                return settled(answer);
            }
            open.push((reply, answer));
        }

        let (mut choices, mut names_matter) = (Vec::new(), false);
        let open = open.into_iter().unique_by(|(reply, _)| reply.key.clone());
        for (rank, (reply, mut answer)) in open.enumerate() {
            let before = choices.len();
            for site in sites(theory, &goal.term, &reply.term)? {
                self.0.budget.spend(1)?;
                let pair = [&site.left, &site.right];
                // Two seal bodies may be alike only within a seal, which then needs a name.
                names_matter |= (before == choices.len() || theory.seal.is_some())
                    && free_names(pair).iter().any(is_name_variable);
                if mode.admits_rest(&site.context, pair)
                    && theory.key(&site.context.plug(&site.right)) == reply.key
                {
                    choices.push(self.up_to_context(&site, answer.clone(), position.depth + 1));
                }
            }
            // The results differ in several places, or under a prefix: lemmas may bridge them.
            if rank == 0
                && choices.is_empty()
                && mode.is_lenient()
                && let Some(bridge) = self.0.bridge(&reply.term, &goal.term)?
            {
                answer.then.extend(bridge);
                return settled(answer);
            }
        }
        if names_matter
            && let Some(cases) = mode.split(challenge, case, [&position.left, &position.right])
        {
            choices.push((Note::Cases, attack.in_cases(cases)));
        }
        Ok(choices)
    }

    fn up_to_context(&self, site: &Site, answer: Answer, depth: usize) -> Choice<Self> {
        let Site { context, left, right } = site;
        let mut needs = vec![self.pair([left, right], depth)];
        if self.0.mode.is_symmetric() {
            needs.push(self.pair([right, left], depth));
        }
        let [context, left, right] = [context, left, right].map(|t| self.0.mode.theory.print(t));
        let rest = Some(Rest { context, left, right });
        (Note::Answer(Box::new(Answer { rest, ..answer })), needs)
    }
}

impl Attack {
    fn in_cases(&self, cases: Vec<Case>) -> Vec<Node> {
        cases.into_iter().map(|case| Node::Attack(Attack { case, ..self.clone() })).collect()
    }
}
