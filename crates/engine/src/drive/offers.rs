//! Borrowed steps whose context can be forgotten (Bonchi, Gadducci and Monreale, Section 11).
//!
//! With `get c(x).P | put c<d>.Q -> P{d/x} | Q`, the process `(new k)put a<k>.R` borrows
//! `get a(x).X`, and becomes `(new k)(R | X{k/x})`. The variable lands beside the rest, so it can be
//! left out. But it has *heard* `k`, which is therefore private no longer, and becomes a new
//! constant. And a name that the context gives is each *known* constant in turn, or a new one.

use std::ops::ControlFlow::{self, Break, Continue};

use ambigraph_graph::Node;
use ambigraph_rewrite::{PartialMatch, Production};
use hashbrown::HashSet;

use super::engine::{Engine, Partials};
use crate::editing::{Editor, TooLarge, rename};
use crate::forest::{Env, Forest, Layout, Link, NONE, PINNED, ROOT, Role, TOP};
use crate::matching::{Binding, Index, Pattern, Searcher, Var};
use crate::normal::Workspace;

/// The most ways to choose the names that the context gives in one step.
const MAX_INSTANCES: usize = 1 << 16;

/// Minimal transitions whose variables are left out, compiled.
#[derive(Clone, Debug)]
pub struct Offers {
    partials: Partials,
    /// For each, the names that the context gives, and those that it hears.
    given: Vec<Vec<Var>>,
    heard: Vec<Vec<Var>>,
}

/// An instance of one of those.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Offer {
    /// Its position among the [`Offers`].
    pub minimal: usize,
    /// For each node of `L`, the constant that it matches, if it matches one.
    pub names: Vec<Option<u32>>,
    /// Those of the constants that were private until this step.
    pub extruded: Vec<u32>,
}

/// The names that a context may use.
#[derive(Clone, Copy)]
pub struct Supply<'a> {
    /// These must include the free names of the state.
    pub known: &'a [u32],
    /// The candidates for a new constant, counted from 0: for a private name that is pinned to this
    /// constant, or for any other name.
    pub new: &'a dyn Fn(Option<u32>, u32) -> u32,
    /// The constants of the `X{k/x}` that a pinned name `k` leaves behind when it is heard. A
    /// pattern asks about that very name, so it must stay known after the process has forgotten it.
    pub hearer: [u32; 2],
}

#[derive(Default)]
pub(crate) struct Scratch {
    larger: Forest,
    total: Binding,
    offer: Offer,
}

impl Supply<'_> {
    /// The first candidate that is neither known nor `taken`.
    fn first_new(&self, pin: Option<u32>, taken: impl Fn(u32) -> bool) -> u32 {
        let mut candidates = (0..).map(|nth| (self.new)(pin, nth));
        candidates.find(|&it| !self.known.contains(&it) && !taken(it)).unwrap_or(NONE)
    }

    /// The lists of `length` names, each known, or as an earlier one, or new.
    fn lists(&self, length: usize) -> Result<Vec<Vec<u32>>, TooLarge> {
        let mut lists = vec![Vec::new()];
        for _ in 0..length {
            for list in std::mem::take(&mut lists) {
                // The new name comes first, so that a search gives a known one only where it must.
                let mut names = vec![self.first_new(None, |it| list.contains(&it))];
                names.extend(self.known);
                for name in &list {
                    names.extend((!names.contains(name)).then_some(name));
                }
                lists.extend(names.into_iter().map(|name| [&list[..], &[name]].concat()));
                if lists.len() > MAX_INSTANCES {
                    return Err(TooLarge);
                }
            }
        }
        Ok(lists)
    }
}

impl Offers {
    /// Compiles minimal transitions, each as for [`Engine::partials`] and with the nodes of `L`
    /// that its variables hear.
    pub fn new<'a>(
        engine: &Engine,
        parts: impl IntoIterator<Item = ((usize, &'a Production, &'a PartialMatch), Vec<Node>)>,
    ) -> Offers {
        let (parts, heard): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let partials = engine.partials(parts.iter().copied());
        let given = partials.loans.iter().zip(&parts).map(|(loan, &(rule, ..))| {
            loan.name_variables(&engine.layout, &engine.scripts[rule].left)
        });
        let heard = heard.iter().map(|nodes| nodes.iter().map(|it| it.index()).collect());
        Offers { given: given.collect(), heard: heard.collect(), partials }
    }

    /// Whether a context ever gives or hears a name.
    pub fn pass_names(&self) -> bool {
        self.given.iter().chain(&self.heard).any(|names| !names.is_empty())
    }
}

impl Engine {
    /// Calls `emit` with each offer of `forest` and its target, until that gives `false`.
    pub(crate) fn offers(
        &self,
        env: Env<'_>,
        scratch: (&mut Searcher, &mut Editor, &mut Workspace, &mut Scratch),
        forest: &mut Forest,
        (offers, supply): (&Offers, Supply<'_>),
        mut emit: impl FnMut(&Offer, &Forest) -> bool,
    ) -> Result<(), TooLarge> {
        let (searcher, editor, work, Scratch { larger, total, offer }) = scratch;
        let Partials { plans, loans } = &offers.partials;
        let end = searcher.search(env, forest, plans, |minimal, (source, _), binding| {
            let (rule, given) = (plans.plans[minimal].rule, &offers.given[minimal]);
            let left = &self.scripts[rule].left;
            for names in attempt(supply.lists(given.len()))? {
                larger.copy_from(source);
                total.clone_from(binding);
                let name = |var| given.iter().position(|&it| it == var).map_or(0, |at| names[at]);
                loans[minimal].add_edges(env, left, larger, total, name);
                if !self.checks[rule].admit(env, (larger, &Index::default()), total, true) {
                    continue;
                }
                offer.minimal = minimal;
                offer.extruded.clear();
                for &heard in &offers.heard[minimal] {
                    let private = Link(total.nodes[heard]);
                    let Some(pin) = private.as_private().map(|it| larger.pin(it)) else { continue };
                    let is_taken = |it| names.contains(&it) || offer.extruded.contains(&it);
                    let new = supply.first_new((pin != 0).then_some(pin & !PINNED), is_taken);
                    rename(env, larger, private, Link::constant(new));
                    for &var in left.edges.iter().flat_map(|edge| &edge.links) {
                        if total.nodes[var] == private.0 {
                            total.nodes[var] = Link::constant(new).0;
                        }
                    }
                    offer.extruded.push(new);
                    if pin != 0 {
                        let edges = [Role::Variable, Role::Pending, Role::Splice].into_iter();
                        let edges = edges.zip(supply.hearer.into_iter().chain([new]));
                        edges.fold(ROOT, |at, (role, name)| {
                            larger.add(at, env.layout.type_of(role), [Link::constant(name)])
                        });
                    }
                }
                offer.names.clear();
                offer.names.extend(constants(env.layout, left, total));
                attempt(self.rewrite(env, (rule, larger, total), editor, work))?;
                if !emit(offer, &editor.target) {
                    return Break(Ok(()));
                }
            }
            Continue(())
        });
        end.unwrap_or(Ok(()))
    }
}

fn attempt<T>(result: Result<T, TooLarge>) -> ControlFlow<Result<(), TooLarge>, T> {
    result.map_or_else(|error| Break(Err(error)), Continue)
}

/// For each node of `left`, the constant that a total match gives it, if it is a free name.
pub(super) fn constants(
    layout: &Layout,
    left: &Pattern,
    total: &Binding,
) -> impl Iterator<Item = Option<u32>> {
    let bound = left.binders(layout);
    (0..left.vars).map(move |var| {
        let is_free = left.uses(Node(var as u32)) && !bound.contains(&var);
        is_free.then(|| Link(total.nodes[var]).as_constant()).flatten()
    })
}

/// The constants that a freshly unpacked forest uses as names, in order. The others stand for a
/// definition, a variable or a formal name.
pub(crate) fn free_names<'a>(env: Env<'a>, forest: &'a Forest) -> Vec<u32> {
    use Role::{Call, Pending, PendingProcess, Variable};
    let (mut names, mut seen, mut waiting) = (Vec::new(), HashSet::new(), vec![forest]);
    while let Some(forest) = waiting.pop() {
        for edge in &forest.edges[TOP as usize..] {
            if edge.is_interned() {
                let template = &env.templates.get(edge.template).forest;
                waiting.extend(seen.insert(edge.template).then_some(template));
            } else if !matches!(env.shape(edge).role, Call | Variable | Pending | PendingProcess) {
                names.extend(forest.links[edge.args()].iter().filter_map(|it| it.as_constant()));
            }
        }
    }
    names.sort_unstable();
    names.dedup();
    names
}
