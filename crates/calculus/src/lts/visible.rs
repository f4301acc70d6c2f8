//! The visible steps of a state, with the names that a caller wants their labels to have.
//!
//! `(new k)a<k>.k(x)` has the label `a<new n1>`. A formula may ask for `a<new b>` instead, and then for
//! `b(c)`. So `b` is *sent*: the private name is renamed as it leaves. And `c` is *given*.

use ambigraph_engine::{Machine, Offer, Role, Rooted, Stepper, Supply};
use ambigraph_explore::{Overflow, System};
use ambigraph_graph::{Edge, Graph};
use hashbrown::HashMap;

use super::{Draft, Stem};
use crate::grammar::Listing;
use crate::space::Rules;
use crate::symbols::Symbols;
use crate::{Calculus, Named, Space, SpaceExpander};

/// The most ways to rename the private names that one step sends.
const MAX_RENAMINGS: usize = 1 << 12;

/// Which names a label may have, beside those of its source and new ones.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Offering {
    /// Those that a context may give. No new name is one of them.
    pub given: Vec<u32>,
    /// Those that a private name may become when it is sent, unless the state has them.
    pub sent: Vec<u32>,
    /// The pinned names that become none of those, so that they can still be told.
    pub watched: Vec<u32>,
    /// Whether a graph's own nodes may stand for those that it borrows.
    pub has_instances: bool,
}

/// Each name that changes, and what it becomes.
type Renaming = Vec<(u32, u32)>;

fn hearer(symbols: &Symbols) -> [u32; 2] {
    [Stem::Variable, Stem::Binder].map(|stem| symbols.generated(stem as usize, 0))
}

impl Space {
    /// Those of a state that keeps its variables. A search also tries their instances.
    fn kept_steps(
        &self,
        state: &Rooted,
        offering: &Offering,
    ) -> Result<Vec<(Draft, Rooted)>, Overflow> {
        let listing = if offering.has_instances { Listing::Instances } else { Listing::General };
        match &self.rules {
            Rules::Calculus(it, symbols) => {
                it.kept_steps((symbols, &self.program), state, &offering.given)
            }
            Rules::Grammar(grammar, start) => grammar.visible_steps(start, state, listing),
        }
    }

    /// Calls `emit` with the action and the target of each, until that gives `false`.
    pub(super) fn visible(
        &self,
        (stepper, actions): (&mut Stepper<'_>, &mut HashMap<Offer, u32>),
        state: &[u8],
        (known, offering): (&[u32], &Offering),
        emit: &mut dyn FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), Overflow> {
        let Some(labelling) = &self.labelling else { return Ok(()) };
        let Some((calculus, beside, symbols)) = self.rules.beside() else {
            let steps = self.kept_steps(&stepper.unpack(state), offering)?;
            steps
                .into_iter()
                .all(|(draft, to)| emit(labelling.actions.number(draft), stepper.pack(&to)));
            return Ok(());
        };
        let mut action = |offer: &Offer| {
            actions.get(offer).copied().unwrap_or_else(|| {
                let action = labelling.actions.number(beside.draft(calculus, symbols, offer));
                *actions.entry(offer.clone()).or_insert(action)
            })
        };
        let new = &|pin, nth| labelling.new_name(symbols, pin, nth);
        let (supply, mut sending) = (Supply { known, new, hearer: hearer(symbols) }, Vec::new());
        let found = stepper.offers(state, (&beside.offers, supply), &mut |offer, target| {
            if !offer.extruded.is_empty() && !offering.sent.is_empty() {
                sending.push((offer.clone(), target.to_vec()));
            }
            emit(action(offer), target)
        });
        found.map_err(|_| Overflow)?;
        let own = if sending.is_empty() { Vec::new() } else { stepper.free_names(state) };
        for (offer, target) in sending {
            let target = stepper.unpack(&target);
            for (offer, target) in self.renamed((&offer, &target), offering, &own)? {
                emit(action(&offer), stepper.pack(&target));
            }
        }
        Ok(())
    }

    /// The same step in each way that some of its private names become `sent` ones that are not its source's `own`.
    fn renamed(
        &self,
        (offer, target): (&Offer, &Rooted),
        Offering { sent, watched, .. }: &Offering,
        own: &[u32],
    ) -> Result<Vec<(Offer, Rooted)>, Overflow> {
        let (Some((calculus, _, symbols)), Some(labelling)) =
            (self.rules.beside(), &self.labelling)
        else {
            return Ok(Vec::new());
        };
        let may_change =
            |&&name: &&u32| labelling.former(symbols, name).is_none_or(|it| !watched.contains(&it));
        let is_unused = |name: &&u32| !own.contains(name) && !offer.names.contains(&Some(**name));
        let mut renamings = vec![Renaming::new()];
        for &old in offer.extruded.iter().filter(may_change) {
            for earlier in renamings.clone() {
                let free = sent
                    .iter()
                    .filter(is_unused)
                    .filter(|&&new| earlier.iter().all(|it| it.1 != new));
                renamings.extend(free.map(|&new| [&earlier[..], &[(old, new)]].concat()));
                if renamings.len() > MAX_RENAMINGS {
                    return Err(Overflow);
                }
            }
        }
        let apply = |renaming: &Renaming| {
            let (mut offer, mut target) = (offer.clone(), forgetting(calculus, target, renaming));
            let names = offer.names.iter_mut().flatten().chain(&mut offer.extruded);
            for name in names.chain(target.constants.iter_mut().map(|(name, _)| name)) {
                *name = renaming.iter().find(|it| it.0 == *name).map_or(*name, |it| it.1);
            }
            (offer, target)
        };
        Ok(renamings[1..].iter().map(apply).collect())
    }

    /// As [`Space::find_successor`], for the visible steps. Without an `offering` they are those of the search.
    pub(crate) fn find_visible<T>(
        &self,
        Named(from): &Named,
        offering: Option<&Offering>,
        mut accept: impl FnMut(u32, Named, &[u8]) -> Option<T>,
    ) -> Result<Option<T>, Overflow> {
        let Some(labelling) = &self.labelling else { return Ok(None) };
        let (mut expander, mut found) = (self.expander(), None);
        let (packed, offering) =
            (expander.stepper.pack(from).to_vec(), offering.unwrap_or(&labelling.offering));
        let known = expander.known_beside(&packed, offering);
        let own = if offering.sent.is_empty() {
            Vec::new()
        } else {
            expander.stepper.free_names(&packed)
        };
        let mut offer = |draft, target: Rooted| {
            let packed = expander.stepper.pack(&target);
            found = accept(labelling.actions.number(draft), Named(target), packed);
            found.is_none()
        };
        if let Some((calculus, beside, symbols)) = self.rules.beside() {
            let mut machine = Machine::of(&calculus.engine, &self.program);
            let mut forest = machine.load(from);
            let new = &|pin, nth| labelling.new_name(symbols, pin, nth);
            let supply = Supply { known: &known, new, hearer: hearer(symbols) };
            let emit = &mut |it: &Offer, target| {
                let others = self.renamed((it, &target), offering, &own).unwrap_or_default();
                let mut all = [(it.clone(), target)].into_iter().chain(others);
                all.all(|(it, target)| offer(beside.draft(calculus, symbols, &it), target))
            };
            machine.offers(&mut forest, (&beside.offers, supply), emit).map_err(|_| Overflow)?;
        } else {
            self.kept_steps(from, offering)?.into_iter().all(|(draft, to)| offer(draft, to));
        }
        Ok(found)
    }
}

impl SpaceExpander<'_> {
    /// The names that a context may give to `state`, beside a new one, where variables are forgotten.
    pub(super) fn known_beside(&mut self, state: &[u8], offering: &Offering) -> Vec<u32> {
        if !self.space.passes_names() {
            return Vec::new();
        }
        let mut names = [&self.stepper.free_names(state)[..], &offering.given].concat();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Calls `emit` with the action and the target of each visible step, perhaps more than once.
    pub fn visible(
        &mut self,
        state: &[u8],
        offering: &Offering,
        emit: &mut dyn FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), Overflow> {
        let known = self.known_beside(state, offering);
        self.space.visible(
            (&mut self.stepper, &mut self.scratch.offers),
            state,
            (&known, offering),
            emit,
        )
    }
}

/// `state` without the `X{k/x}` that keeps a renamed `k` known. A name that is asked for needs none.
fn forgetting(calculus: &Calculus, state: &Rooted, renaming: &Renaming) -> Rooted {
    let (graph, layout) = (&state.graph, &calculus.vocabulary.layout);
    let split = |edge: Edge| layout.split(graph.edge_type(edge), graph.tentacles(edge));
    let above = |&edge: &Edge| {
        graph.edges().find(|&it| split(it).1.is_some() && split(it).1 == split(edge).0)
    };
    let is_renamed = |node| renaming.iter().any(|it| state.constants.contains(&(it.0, node)));
    let is_heard = |&edge: &Edge| {
        layout.shape(graph.edge_type(edge)).role == Role::Splice && is_renamed(split(edge).2[0])
    };
    let gone = Vec::from_iter(
        graph
            .edges()
            .filter(is_heard)
            .flat_map(|it| std::iter::successors(Some(it), above).take(3)),
    );
    let mut kept = Graph::default();
    graph.nodes().for_each(|node| _ = kept.add_node(graph.sort(node)));
    for edge in graph.edges().filter(|it| !gone.contains(it)) {
        kept.add_edge(graph.edge_type(edge), graph.tentacles(edge).iter().copied());
    }
    Rooted { graph: kept, ..state.clone() }
}
