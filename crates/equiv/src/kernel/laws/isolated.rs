//! Silent steps that no context can interfere with.
//!
//! The derived LTS lists every way in which a context can take part in a process's step. When it
//! lists one silent step and nothing else, the process waits unchanged until it takes that step.

use std::collections::BTreeMap;

use ambigraph_syntax::{Arg, Head, Name, Names, Param, Term, Tree, fresh};

use crate::kernel::failure::{Limit, MAX_NODES};
use crate::kernel::sharing::{Sharing, repeated};
use crate::kernel::terms::{Received, above_hole, above_variables, fill, spellings, variables};
use crate::kernel::theory::Theory;

/// The targets of the process, if it shows no barb and all its transitions are silent. This holds
/// for every instance, because nothing unknown is active but the variables `aside`.
fn silent_targets(
    theory: &Theory,
    tree: &Tree,
    received: &Received,
    aside: &[Name],
) -> Result<Option<Vec<Term>>, Limit> {
    let known = |node: &Tree| match &node.head {
        Head::Var(name, _) => aside.contains(name),
        Head::Hole => false,
        // What a test guards may be running.
        head if theory.signature().is_test(head) => false,
        Head::Op(op, args) => {
            // No rule looks into a message that is sent, unlike one that stands for a name.
            let sends = theory.signature().operator(op).and_then(|op| op.params.last());
            let sent =
                usize::from(sends == Some(&Param::Message) && args.last() == Some(&Arg::Message));
            let in_place_of_names = node.messages.iter().rev().skip(sent).flat_map(Tree::names);
            !node.head.uses().chain(in_place_of_names).any(|name| received.is_unknown(name))
        }
        head => !head.uses().any(|name| received.is_unknown(name)),
    };
    let process = tree.term();
    if process.nodes().len() > MAX_NODES {
        return Err(Limit::Size);
    }
    if !tree.active(theory.signature()).into_iter().all(known)
        || !theory.observations(&process, &spellings([&process]))?.is_empty()
    {
        return Ok(None);
    }
    let transitions = theory.calculus.labels(&process)?.into_iter();
    Ok(transitions.map(|t| (t.label == Term::hole()).then_some(t.target)).collect())
}

/// The targets, if there is at most one, and sharing the private names with copies adds nothing.
fn only_target(
    theory: &Theory,
    tree: &Tree,
    received: &Received,
    aside: &[Name],
) -> Result<Option<Vec<Term>>, Limit> {
    let targets = silent_targets(theory, tree, received, aside)?.filter(|all| all.len() <= 1);
    Ok(match (&theory.sharing, &targets) {
        (Some(sharing), Some(_)) if !survives(sharing, theory, tree, received)? => None,
        _ => targets,
    })
}

/// Whether any number of copies, which share their private names, can only do what each does
/// alone. So it is with `(new k)(k[] | open k.a[])`: whichever `k` is opened, the result is the same.
fn survives(
    sharing: &Sharing,
    theory: &Theory,
    tree: &Tree,
    received: &Received,
) -> Result<bool, Limit> {
    let (calculus, whole) = (&theory.calculus, tree.term());
    let is_shared = |name: &Name| sharing.compares(whole.process(), name);
    let (mut shared, private): (Vec<_>, _) = tree.private.iter().cloned().partition(is_shared);
    let one = Tree { private, ..tree.clone() }.term();
    let next = calculus.reducts(&one)?.pop().map(|reduct| reduct.target);
    if let Some(next) = &next {
        // A name that the step creates is shared by later copies and not by earlier ones. So are
        // the private names of a variable that the step copies, or that is written twice.
        let twice = &repeated(&one) | &repeated(next);
        if sharing.private(next.process()).is_some()
            || variables(next).iter().any(|variable| twice.contains(variable))
        {
            return Ok(false);
        }
        // A copy that has taken its step must have no part in what follows.
        let kept = next.free_names();
        shared.retain(|name| !kept.contains(name));
    }
    // Below an input, two copies may have received different names, and so differ.
    let is_open = one.free_names().iter().any(|name| received.is_unknown(name))
        || !received.0.is_empty() && !variables(&one).is_empty();
    if is_open && !shared.is_empty() {
        return Ok(false);
    }
    // Copies then meet only side by side, and no more of them at once than a redex has operators.
    let labels = calculus.labels(&one)?.into_iter().map(|transition| transition.label);
    let barbs = theory.observations(&one, &spellings([&one]))?.into_iter();
    let mut contexts = labels.chain(barbs.map(|(context, _)| context));
    let count = if shared.is_empty() { 0 } else { sharing.parties - 1 };
    let others: Term = std::iter::repeat_n(one.clone(), count).collect();
    let all = one.par(others.clone());
    if all.nodes().len() >= MAX_NODES
        || !contexts.all(|context| above_hole(&context).is_some_and(|above| above.is_empty()))
    {
        return Ok(false);
    }
    let expected = next.map(|next| theory.key(&next.par(others)));
    let is_expected =
        calculus.reducts(&all)?.iter().all(|r| Some(theory.key(&r.target)) == expected);
    let hidden = theory.tree(&Term::node(Head::New(shared), all))?;
    Ok(is_expected && silent_targets(theory, &hidden, received, &[])?.is_some())
}

pub(super) fn is_inert(theory: &Theory, tree: &Tree, received: &Received) -> Result<bool, Limit> {
    Ok(only_target(theory, tree, received, &[])?.is_some_and(|targets| targets.is_empty()))
}

/// The target of the only transition, if it is silent.
pub(super) fn step(
    theory: &Theory,
    tree: &Tree,
    received: &Received,
    aside: &[Name],
) -> Result<Option<Term>, Limit> {
    let target = only_target(theory, tree, received, aside)?.and_then(|mut targets| targets.pop());
    Ok(target.filter(|target| !captures(&tree.term(), target)))
}

/// Whether a step has put a process variable below a further input. A step captures nothing, but
/// its target is read as if the variable might use that input's name.
pub(super) fn captures(source: &Term, target: &Term) -> bool {
    let before = inputs_above_variables(source);
    inputs_above_variables(target).iter().any(|(variable, inputs)| {
        let mut places = before.iter().filter(|(other, _)| other == variable);
        places.any(|(_, old)| inputs.len() > old.len() || inputs.iter().any(|x| !old.contains(x)))
    })
}

fn inputs_above_variables(term: &Term) -> Vec<(&Name, Vec<&Name>)> {
    let inputs = |(variable, above): (_, Vec<_>)| {
        (variable, above.into_iter().flat_map(Head::inputs).collect())
    };
    above_variables(term).map(inputs).collect()
}

/// The common form of Merro and Zappa Nardelli's Theorem 7.1 (1), (2) and (4) to (9). Bystanders
/// are set aside, and what remains must take an isolated step.
pub(super) fn shielded_step(
    theory: &Theory,
    mut root: Tree,
    received: &Received,
) -> Result<Option<Term>, Limit> {
    let (walls, taken) = (root.private.clone(), spellings([&root.term()]));
    let mut bystanders = Bystanders { walls, taken, aside: BTreeMap::new() };
    bystanders.set_aside(&mut root);
    if bystanders.aside.is_empty() {
        return Ok(None);
    }
    let aside: Vec<_> = bystanders.aside.keys().cloned().collect();
    Ok(step(theory, &root, received, &aside)?.map(|target| fill(&target, &bystanders.aside)))
}

/// Parts that know none of the private names, and are shut in where all that they can do is to
/// react among themselves. Such steps commute with every step of the rest.
struct Bystanders {
    walls: Vec<Name>,
    taken: Names,
    aside: BTreeMap<Name, Term>,
}

impl Bystanders {
    fn is_wall(&self, part: &Tree) -> bool {
        matches!(part.unary(), Some(("amb", name)) if self.walls.contains(name))
    }

    /// Whether a part is made of ambients that know no private name.
    fn is_system(&self, part: &Tree) -> bool {
        !part.mentions(&self.walls)
            && match &part.head {
                Head::Op(op, _) => &**op == "amb",
                Head::Bang => part.body.iter().all(|part| self.is_system(part)),
                _ => false,
            }
    }

    /// Whether a part cannot touch a system beside it, nor be entered by one.
    fn ignores_systems(&self, part: &Tree) -> bool {
        let spares = |part: &Tree, capability: &str| match (&part.head, part.unary()) {
            (_, Some((op, name))) if op == capability => self.walls.contains(name),
            (head, _) => matches!(head, Head::Op(..)),
        };
        match part.unary() {
            Some(("amb", _)) => self.is_wall(part) && part.body.iter().all(|p| spares(p, "in")),
            _ => spares(part, "open"),
        }
    }

    fn variable_for(&mut self, parts: Vec<Tree>) -> Tree {
        let name = fresh("Aside", &mut self.taken);
        self.aside.insert(name.clone(), parts.iter().map(Tree::term).collect());
        Tree::leaf(Head::Var(name, Vec::new()))
    }

    fn set_aside(&mut self, owner: &mut Tree) {
        let mut systems = Vec::new();
        if self.is_wall(owner) {
            let is_ambient = |part: &Tree| matches!(part.unary(), Some(("amb", _)));
            let is_action = |part: &Tree| matches!(part.head, Head::Op(..)) && !is_ambient(part);
            if owner.body.iter().all(|part| self.is_wall(part) || is_action(part)) {
                // Law (9): with walls all around it, a wall may hold any process.
                for part in &mut owner.body {
                    if self.is_wall(part) && !part.body.iter().any(|p| p.mentions(&self.walls)) {
                        part.body = vec![self.variable_for(std::mem::take(&mut part.body))];
                    }
                }
            } else if owner.body.iter().all(|p| self.is_system(p) || self.ignores_systems(p)) {
                systems = owner.body.extract_if(.., |part| self.is_system(part)).collect();
            }
        }
        for part in &mut owner.body {
            if matches!(part.unary(), Some(("amb", _))) {
                self.set_aside(part);
            }
        }
        if !systems.is_empty() {
            owner.body.push(self.variable_for(systems));
        }
    }
}
