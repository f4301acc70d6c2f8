//! The prover: it rewrites both processes by the laws, and wins a game for each difference left.

mod defence;
mod factor;
mod peel;
mod simplify;

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use ambigraph_calculus::Key;
use ambigraph_syntax::Term;

use self::factor::{Site, sites};
pub(crate) use self::peel::peel;
use self::simplify::{Simplified, Simplifier};
use crate::kernel::certificate::{Equations, Pair, Reason, Rewrite};
use crate::kernel::mode::Mode;
use crate::search::budget::Effort;
use crate::{Budget, Limit, MAX_NODES};

/// How many games may be open at once, each needing a lemma for one of its answers.
const MAX_NESTING: usize = 3;

pub(crate) struct Prover<'a> {
    mode: Mode<'a>,
    budget: &'a Budget,
    simplifier: Simplifier<'a>,
    effort: Effort,
    nesting: usize,
    lemmas: Vec<Vec<Pair>>,
    /// The lemma for each pair that was tried, unless it was tried in vain in this round.
    tried: HashMap<[Key; 2], Option<usize>>,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(mode: Mode<'a>, budget: &'a Budget) -> Self {
        let simplifier = Simplifier::new(mode, budget);
        let (effort, lemmas, tried) = (Effort::FIRST, Vec::new(), HashMap::new());
        Prover { mode, budget, simplifier, effort, nesting: 0, lemmas, tried }
    }

    /// One round of the search for a proof.
    pub(crate) fn prove(
        &mut self,
        [left, right]: [&Term; 2],
        effort: Effort,
    ) -> Result<Option<Equations>, Limit> {
        self.effort = effort;
        self.tried.retain(|_, lemma| lemma.is_some());
        if left.nodes().len().max(right.nodes().len()) > MAX_NODES {
            return self.prove_large([left, right]);
        }
        let (left, right) = (self.simplify(left)?, self.simplify(right)?);
        let Some(bridge) = self.bridge(&left.term, &right.term)? else { return Ok(None) };
        let (left, right) = ([&left.rewrites[..], &bridge].concat(), right.rewrites.clone());
        Ok(Some(self.with_lemmas(Equations { lemmas: Vec::new(), left, right })))
    }

    fn prove_large(&mut self, [left, right]: [&Term; 2]) -> Result<Option<Equations>, Limit> {
        let theory = self.mode.theory;
        let site = peel(theory, left, right).filter(|_| self.mode.is_lenient());
        let site = site.ok_or(Limit::Size)?;
        let mut proof = self.prove([&site.left, &site.right], self.effort)?.ok_or(Limit::Size)?;
        for rewrite in proof.left.iter_mut().chain(&mut proof.right) {
            self.budget.spend(1)?;
            let inner = theory.read(&rewrite.context).map_err(|_| Limit::Size)?;
            rewrite.context = theory.print(&site.context.plug(&inner));
        }
        Ok(Some(proof))
    }

    /// Applies the laws. In a calculus that copies, they may not be used within a game.
    pub(crate) fn simplify(&mut self, term: &Term) -> Result<Rc<Simplified>, Limit> {
        if self.nesting > 0 && !self.mode.is_lenient() {
            let key = self.mode.theory.key(term);
            return Ok(Rc::new(Simplified { term: term.clone(), key, rewrites: Vec::new() }));
        }
        self.simplifier.simplify(term)
    }

    /// Rewrites `from` into `to`, with a lemma for each place where they differ.
    fn bridge(&mut self, from: &Term, to: &Term) -> Result<Option<Vec<Rewrite>>, Limit> {
        let theory = self.mode.theory;
        let (mut now, goal, mut rewrites) = (from.clone(), theory.key(to), Vec::new());
        let mut seen = vec![theory.key(from)];
        'next: while seen.last() != Some(&goal) {
            for Site { context, left, right } in sites(theory, &now, to)? {
                self.budget.spend(1)?;
                let next = context.plug(&right);
                let key = theory.key(&next);
                if !seen.contains(&key)
                    && self.mode.admits_lemma(&context, [&left, &right])
                    && let Some(lemma) = self.lemma([&left, &right])?
                {
                    let by = Reason::Lemma(lemma);
                    rewrites.push(Rewrite::new(theory, [&context, &left, &right], by));
                    seen.push(key);
                    now = next;
                    continue 'next;
                }
            }
            return Ok(None);
        }
        Ok(Some(rewrites))
    }

    /// The number of a lemma that relates the pair both ways, if the game can be won.
    fn lemma(&mut self, pair: [&Term; 2]) -> Result<Option<usize>, Limit> {
        let keys = pair.map(|term| self.mode.theory.key(term));
        if let Some(&known) = self.tried.get(&keys) {
            return Ok(known);
        }
        if !self.mode.has_lemmas() || self.nesting == MAX_NESTING {
            return Ok(None);
        }
        self.tried.insert(keys.clone(), None);
        self.nesting += 1;
        let won = self.budget.share(self.effort.steps(1000), || defence::play(self, pair));
        self.nesting -= 1;
        let Some(pairs) = won? else { return Ok(None) };
        self.lemmas.push(pairs);
        self.tried.insert(keys, Some(self.lemmas.len()));
        Ok(Some(self.lemmas.len()))
    }

    /// Adds the lemmas that a proof uses, and no others.
    fn with_lemmas(&self, mut proof: Equations) -> Equations {
        let mut needed: Vec<usize> = proof.left.iter_mut().filter_map(cited).map(|n| *n).collect();
        let mut used = BTreeMap::new();
        while let Some(number) = needed.pop() {
            used.entry(number).or_insert_with(|| {
                let mut pairs = self.lemmas[number - 1].clone();
                needed.extend(rewrites(&mut pairs).filter_map(cited).map(|number| *number));
                pairs
            });
        }
        let numbers: BTreeMap<usize, usize> = used.keys().copied().zip(1..).collect();
        proof.lemmas = used.into_values().collect();
        let all = proof.lemmas.iter_mut().flat_map(|pairs| rewrites(pairs)).chain(&mut proof.left);
        all.filter_map(cited).for_each(|number| *number = numbers[number]);
        proof
    }
}

fn cited(rewrite: &mut Rewrite) -> Option<&mut usize> {
    if let Reason::Lemma(number) = &mut rewrite.by { Some(number) } else { None }
}

/// The rewrites of a lemma that may cite another.
fn rewrites(pairs: &mut [Pair]) -> impl Iterator<Item = &mut Rewrite> {
    pairs.iter_mut().flat_map(|pair| &mut pair.answers).flat_map(|answer| &mut answer.then)
}
