//! From canonical bytes to a forest, noting which siblings repeat.

use super::bytes::take;
use super::pack::MOLECULE;
use crate::forest::{Body, Edge, Env, Forest, Id, Link, NONE, ROOT, Symmetry, TOP};

/// A place, or the top of a molecule, whose items are being read.
#[derive(Clone, Copy)]
struct Frame {
    place: Id,
    remaining: u32,
    /// The first private name of the innermost molecule.
    names: usize,
    /// Where the previous item's bytes start, and its first edge.
    previous: Option<(usize, Id)>,
    /// What its edges inherit.
    symmetry: Symmetry,
}

impl Frame {
    fn new(place: Id, remaining: u32, names: usize, symmetry: Symmetry) -> Frame {
        Frame { place, remaining, names, previous: None, symmetry }
    }
}

#[derive(Default)]
pub(crate) struct Unpacker {
    frames: Vec<Frame>,
    /// The hints of the fixed names, which are the first private names of each forest.
    pub(super) fixed: Vec<u32>,
}

impl Unpacker {
    /// Replaces `forest` by the one that `bytes` describes.
    pub(crate) fn unpack(&mut self, env: Env<'_>, bytes: &[u8], forest: &mut Forest) {
        forest.clear();
        forest.hints.extend_from_slice(&self.fixed);
        let (mut at, fixed) = (0, self.fixed.len());
        self.frames.push(Frame::new(ROOT, take(bytes, &mut at), 0, Symmetry::UNKNOWN));
        while let Some(top) = self.frames.last_mut() {
            if top.remaining == 0 {
                self.frames.pop();
                continue;
            }
            top.remaining -= 1;
            let id = forest.edges.len() as Id;
            // No item's bytes begin with those of a different one.
            let twin = match top.previous.replace((at, id)) {
                Some((start, before)) if repeats(bytes, start, at) => before,
                _ => NONE,
            };
            let Frame { place, names, symmetry, .. } = *top;
            match take(bytes, &mut at) {
                MOLECULE => {
                    let (names, header) = (forest.hints.len(), take(bytes, &mut at));
                    let hint = |_| if header & 1 == 1 { take(bytes, &mut at) } else { 0 };
                    forest.hints.extend((0..header >> 1).map(hint));
                    let symmetry = Symmetry { item: id, twin_molecule: twin, ..Symmetry::UNKNOWN };
                    self.frames.push(Frame::new(place, take(bytes, &mut at), names, symmetry));
                }
                token => {
                    let edge = read_edge(env, token - 1, forest, || {
                        let link = Link(take(bytes, &mut at));
                        let rank = link.as_private().and_then(|number| number.checked_sub(fixed));
                        rank.map_or(link, |rank| Link::private(names + rank))
                    });
                    let symmetry = Symmetry { twin, item: symmetry.item.min(id), ..symmetry };
                    forest.edges.push(Edge { symmetry, ..edge });
                    forest.attach(id, place);
                    if !edge.is_interned() && env.shape(&edge).body != Body::None {
                        match take(bytes, &mut at) {
                            0 => {}
                            items => {
                                self.frames.push(Frame::new(id, items, names, Symmetry::UNKNOWN))
                            }
                        }
                    }
                }
            }
        }
    }
}

/// Whether the bytes from `start` to `at` come again at `at`.
fn repeats(bytes: &[u8], start: usize, at: usize) -> bool {
    let (before, after) = (&bytes[start..at], &bytes[at..]);
    before.len() <= after.len() && before.iter().zip(after).all(|(a, b)| a == b)
}

fn read_edge(
    env: Env<'_>,
    token: u32,
    forest: &mut Forest,
    mut link: impl FnMut() -> Link,
) -> Edge {
    let links = forest.links.len() as u32;
    let Some(number) = token.checked_sub(env.layout.shapes.len() as u32) else {
        forest.links.extend((0..env.layout.shapes[token as usize].links).map(|_| link()));
        let end = forest.links.len() as u32;
        return Edge { ty: token, links, args: links, end, ..Edge::BLANK };
    };
    let template = env.templates.get(number);
    forest.links.extend(template.forest.args(TOP).iter().copied());
    let args = forest.links.len();
    forest.links.extend((0..template.arity).map(|_| link()));
    for at in links as usize..args {
        if let Some(name) = forest.links[at].as_private() {
            forest.links[at] = match template.positions[name] {
                NONE => Link::UNSET,
                position => forest.links[args + position as usize],
            };
        }
    }
    let (ty, end) = (template.forest[TOP].ty, forest.links.len() as u32);
    Edge { ty, template: number, links, args: args as u32, end, ..Edge::BLANK }
}
