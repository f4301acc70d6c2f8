//! The context that the labels of a run compose to.
//!
//! Labels that enclose the process nest, as contexts do. Those that stand beside it follow each
//! other, so `a`, `'b` becomes `- | 'a.b`: each is the continuation of the one before.

use std::collections::BTreeMap;

use ambigraph_syntax::{Edit, Head, Name, Term};

use super::{Context, Stem};
use crate::space::Rules;
use crate::{Space, State};

/// What a label borrows beside the process.
pub struct Partner {
    pub(super) parts: Term,
    /// The variable that runs after the step, and what it has heard.
    pub(super) continuation: Option<(Name, Vec<Heard>)>,
}

/// A name that takes the place of a bound one.
#[derive(Debug)]
pub struct Heard {
    /// The bound name, unless [`Partner::then`] spells it as the new name.
    pub binder: Name,
    /// What takes its place.
    pub name: Name,
    /// Whether that was private, and is heard for the first time.
    pub is_new: bool,
}

/// A context with no variable, and a process or a graph inside it.
pub struct Attacker {
    /// The context.
    pub context: String,
    /// The closed system.
    pub system: State,
}

impl Partner {
    /// The partner, going on as `rest`. It binds each new name that it hears, for `rest` to use.
    pub fn then(&self, rest: Term) -> Term {
        let new = |binder: &Name| {
            let first = self.heard().iter().find(|it| it.is_new && it.binder == *binder);
            first.map_or(binder, |it| &it.name).clone()
        };
        let parts = self.parts.edit(|_, head| Edit::Keep(head.rename(Name::clone, new)));
        let mut values = nothing_for_variables(&parts);
        match &self.continuation {
            Some((variable, _)) => _ = values.insert(variable.clone(), rest),
            None => return parts.instantiate(&values, &BTreeMap::new()).par(rest),
        }
        parts.instantiate(&values, &BTreeMap::new())
    }

    /// What it hears, in order.
    pub fn heard(&self) -> &[Heard] {
        self.continuation.as_ref().map_or(&[], |(_, heard)| heard)
    }
}

fn nothing_for_variables(term: &Term) -> BTreeMap<Name, Term> {
    term.heads().filter_map(Head::variable).map(|it| (it.clone(), Term::nil())).collect()
}

impl Space {
    /// The context that the `actions` of a run from `start` compose to. Its process variables are
    /// `0`, and its name variables are new names.
    pub fn attacker(&self, start: &State, actions: &[u32]) -> Option<Attacker> {
        let contexts = actions.iter().filter_map(|&it| Some(&self.action(it)?.context));
        let (calculus, symbols, term) = match (&self.rules, start) {
            (Rules::Calculus(it, symbols), State::Term(_, term)) => (it, symbols, term),
            (Rules::Grammar(grammar, _), State::Graph(_, graph)) => {
                let labels = contexts.filter_map(|context| match context {
                    Context::Graph(label) => Some(label),
                    _ => None,
                });
                let (context, closed) = grammar.compose(graph, labels)?;
                return Some(Attacker { context, system: State::Graph(grammar.clone(), closed) });
            }
            _ => return None,
        };
        let (mut around, mut beside) = (Term::hole(), Term::nil());
        for context in contexts.rev() {
            match context {
                Context::Beside(partner) => beside = partner.then(beside),
                Context::Around(label) => around = around.plug(label),
                Context::Nothing | Context::Graph(_) => {}
            }
        }
        let open = around.free_names().into_iter().filter(|it| !symbols.contains(it));
        let new =
            (0..).filter_map(|nth| symbols.spell(symbols.generated(Stem::Name as usize, nth)));
        let names = open.zip(new.map(Term::name)).collect();
        let context = around.instantiate(&nothing_for_variables(&around), &names).par(beside);
        let system = State::Term(calculus.clone(), context.plug(term));
        Some(Attacker { context: calculus.print(&context), system })
    }
}
