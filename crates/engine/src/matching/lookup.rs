//! What the conditions on a match ask of an index.

use super::index::Index;
use super::plan::Probe;
use super::search::Binding;
use crate::forest::{Forest, Id, Layout, Link};

/// Finds the edges at the root of a forest.
pub(crate) trait Lookup {
    /// Those of type `ty` that have the names which `probe` knows, and perhaps others of that type.
    fn candidates<'a>(
        &'a self,
        forest: &'a Forest,
        ty: u32,
        probe: &Probe,
        binding: &Binding,
    ) -> impl Iterator<Item = Id> + use<'a, Self>;

    /// Those that have `name`, once for each time that they have it.
    fn users<'a>(
        &'a self,
        layout: &'a Layout,
        forest: &'a Forest,
        name: Link,
    ) -> impl Iterator<Item = Id>;
}

impl Lookup for Index {
    fn candidates<'a>(
        &'a self,
        forest: &'a Forest,
        ty: u32,
        probe: &Probe,
        binding: &Binding,
    ) -> impl Iterator<Item = Id> + use<'a> {
        let clue = binding.clue(probe);
        let has_clue = move |&id: &Id| clue.is_none_or(|(at, name)| forest.link(id, at) == name);
        self.at_root(forest, ty, clue).filter(has_clue)
    }

    fn users<'a>(
        &'a self,
        layout: &'a Layout,
        forest: &'a Forest,
        name: Link,
    ) -> impl Iterator<Item = Id> {
        let shapes = (0..).zip(&layout.shapes);
        let tentacles = shapes.flat_map(|(ty, shape)| (0..shape.links).map(move |at| (ty, at)));
        tentacles.flat_map(move |(ty, at)| {
            let edges = self.at_root(forest, ty, Some((at, name)));
            edges.filter(move |&id| forest.link(id, at) == name)
        })
    }
}
