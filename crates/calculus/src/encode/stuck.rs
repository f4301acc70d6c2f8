//! An operator with a path where a name belongs, such as `(in a)[P]`. No rule matches it.

use ambigraph_engine::{Body, Role};

use super::encoder::{Encoder, Operator};
use super::encoding::Place;

impl<'a> Encoder<'a> {
    /// Its edge keeps the bound names. Each other argument, and the body, has an edge below that.
    pub(super) fn stuck(&mut self, operator: Operator<'a>, place: Place) {
        let Operator { ty, ref arguments, ref binders, .. } = operator;
        let (layout, mut paths) = (&self.vocabulary.layout, Vec::new());
        let bound: Vec<_> = binders.iter().map(|binder| binder.node).collect();
        let mut below = self.edge(layout.type_of(Role::Stuck(ty)), place, &bound);
        for position in (0..arguments.len()).filter(|&at| !layout.shape(ty).binds(at)) {
            let place = self.edge(layout.type_of(Role::Argument(position)), below, &[]);
            match arguments[position] {
                Ok(name) => _ = self.edge(self.vocabulary.exec, place, &[name]),
                Err(path) => paths.push((path, place)),
            }
        }
        if layout.shape(ty).body != Body::None {
            below = self.edge(layout.type_of(Role::Rest), below, &[]);
        }
        self.hang_below(operator, below);
        paths.into_iter().for_each(|(path, place)| self.hang(path, place));
    }
}
