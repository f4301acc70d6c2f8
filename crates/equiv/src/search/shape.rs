//! How alike two terms look, whatever their bound names. This only guides searches.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use ambigraph_syntax::{Head, Name, Names, Signature, Term, Tree};

use crate::{Limit, Theory};

/// How much further down a continuation counts than the inside of a box. Firing a prefix tends to
/// add boxes, and should still count as getting nearer.
const PREFIX_DEPTH: usize = 4;

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The names of a tree that may be respelled.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bound(pub Names);

impl Bound {
    pub(crate) fn of(tree: &Tree) -> Bound {
        let mut names = Names::new();
        for node in tree.nodes() {
            names.extend(node.private.iter().cloned());
            if node.head.inputs().next().is_some() && !node.has_variable() {
                names.extend(node.head.inputs().cloned());
            }
        }
        Bound(names)
    }

    /// A hash of a node alone.
    fn operator(&self, node: &Tree) -> u64 {
        let blank = |name: &Name| if self.0.contains(name) { "".into() } else { name.clone() };
        hash(node.head.rename(blank, blank))
    }

    /// A hash of a node and its messages.
    pub(crate) fn head(&self, node: &Tree) -> u64 {
        hash((
            self.operator(node),
            node.messages.iter().map(|message| self.shape(message)).collect::<Vec<_>>(),
        ))
    }

    /// A hash of a whole part, which ignores the order of parallel parts.
    pub(crate) fn shape(&self, part: &Tree) -> u64 {
        let body = part.body.iter().fold(0u64, |sum, below| sum.wrapping_add(self.shape(below)));
        hash((self.head(part), body))
    }
}

/// How many nodes a term has at the end of each path from its root, and how deep they lie.
pub(crate) struct Outline(HashMap<u64, (usize, usize)>);

/// Where two outlines disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Difference {
    /// How many nodes one has and the other lacks.
    pub size: usize,
    /// The depth of the shallowest, if there is one.
    pub depth: Option<usize>,
}

impl Outline {
    pub(crate) fn of(signature: &Signature, tree: &Tree, bound: &Bound) -> Outline {
        let mut paths = HashMap::new();
        let mut stack = vec![(tree, 0, 0)];
        while let Some((node, above, depth)) = stack.pop() {
            let path = hash((above, bound.operator(node)));
            paths.entry(path).or_insert((0, depth)).0 += 1;
            let step = match node.head {
                Head::New(_) | Head::Bang | Head::Sum | Head::Message | Head::Quote => 0,
                _ if node.runs(signature) => 1,
                _ => PREFIX_DEPTH,
            };
            // A message must first be received, and then be run.
            let away = PREFIX_DEPTH * if matches!(node.head, Head::Var(..)) { 1 } else { 2 };
            stack.extend(node.messages.iter().map(|message| (message, path, depth + away)));
            stack.extend(node.body.iter().map(|part| (part, path, depth + step)));
        }
        Outline(paths)
    }

    pub(crate) fn read(theory: &Theory, term: &Term) -> Result<Outline, Limit> {
        let tree = theory.tree(term)?;
        Ok(Outline::of(theory.signature(), &tree, &Bound::of(&tree)))
    }

    pub(crate) fn difference(&self, other: &Outline) -> Difference {
        let mut difference = Difference { size: 0, depth: None };
        for (one, two) in [(self, other), (other, self)] {
            for (path, &(count, depth)) in &one.0 {
                let spare = count.saturating_sub(two.0.get(path).map_or(0, |found| found.0));
                if spare > 0 {
                    difference.size += spare;
                    difference.depth = Some(difference.depth.map_or(depth, |old| old.min(depth)));
                }
            }
        }
        difference
    }
}
