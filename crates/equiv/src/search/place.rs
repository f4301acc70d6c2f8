//! Cutting a term into a context and some of its parts.

use ambigraph_syntax::{Head, Name, Term, Tree};

/// Some parallel parts of one body.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    /// The way from the root to the body's owner.
    pub path: Vec<usize>,
    /// Which of its parts.
    pub parts: Vec<usize>,
}

impl Place {
    /// The private names that only the parts here use, and that can be restricted there.
    pub(crate) fn local_names(&self, tree: &Tree) -> Vec<Name> {
        let stops = |end: &usize| tree.at(&self.path[..*end]).scope;
        let owner = tree.at(&self.path[..(0..=self.path.len()).rfind(stops).unwrap_or(0)]);
        let body = &tree.at(&self.path).body;
        let inside = |name| self.parts.iter().map(|&part| body[part].count(name)).sum::<usize>();
        let is_local = |name| inside(name) > 0 && inside(name) == owner.count(name);
        owner.private.iter().filter(|name| is_local(name)).cloned().collect()
    }

    /// Splits the term into a context, and the parts here with the local `names` restricted.
    pub(crate) fn cut(&self, tree: &Tree, names: &[Name]) -> (Term, Term) {
        let mut context = tree.clone();
        let owner = context.at_mut(&self.path);
        let mut inner = Tree::leaf(Head::New(Vec::new()));
        for (at, part) in std::mem::take(&mut owner.body).into_iter().enumerate() {
            (if self.parts.contains(&at) { &mut inner.body } else { &mut owner.body }).push(part);
        }
        // The hole remembers the names that the context must go on restricting around it.
        let kept = inner.names().filter(|name| !names.contains(name));
        let kept = kept.map(|name| Tree::leaf(Head::Exec(name.clone()))).collect();
        let first = self.parts.iter().min().map_or(owner.body.len(), |first| *first);
        owner.body.insert(first, Tree { messages: kept, ..Tree::leaf(Head::Hole) });
        inner.private = names.to_vec();
        (context.term(), inner.term())
    }
}
