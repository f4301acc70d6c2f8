//! A process as nested boxes, the way it is drawn on a whiteboard.

mod difference;
mod draw;

use std::collections::BTreeSet;

use ambigraph_syntax::{Head, Kind, Name, Part, Signature, Term, print, print_head};

/// How an item is drawn. In lower case, these are the classes of `page/style.css`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Frame {
    /// A box, whose contents run.
    Box,
    /// A part with no box in it, written out.
    Text,
    /// Prefixes or a choice, with boxes that wait below.
    Guard,
    /// A replication.
    Copies,
    /// A restriction.
    Scope,
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub frame: Frame,
    pub label: String,
    /// How many of the following items lie inside it.
    pub below: usize,
    /// Its position among the term's nodes.
    pub origin: usize,
    pub moved: bool,
}

/// A term, ready to draw. Like a term it is a flat list in prefix order.
#[derive(Clone, Debug)]
pub struct Boxes {
    pub(crate) items: Vec<Item>,
    /// The names that the term restricts.
    private: BTreeSet<Name>,
    size: usize,
}

impl Boxes {
    /// Gives each box a frame, and also whatever has a box below it. The rest is text.
    pub fn new(signature: &Signature, term: &Term) -> Boxes {
        let is_box = |head: &Head| match head {
            Head::Op(name, _) => signature.operator(name).is_some_and(|op| op.kind == Kind::Box),
            _ => false,
        };
        // How many boxes come before each node. One in an argument is written with its operator.
        let (mut boxes, mut argument_end) = (vec![0], 0);
        let mut private = BTreeSet::new();
        for (at, node) in term.nodes().iter().enumerate() {
            if node.head.is_argument() {
                argument_end = argument_end.max(at + node.below + 1);
            }
            boxes.push(boxes[at] + usize::from(at >= argument_end && is_box(&node.head)));
            if let Head::New(names) = &node.head {
                private.extend(names.iter().cloned());
            }
        }
        let mut items: Vec<Item> = Vec::new();
        // For each open frame: its item, its parts still to come, and the node that they start at.
        let mut open = vec![(None, term.process().parts(), 0)];
        while let Some((parent, parts, next)) = open.last_mut() {
            let Some(mut part) = parts.next() else {
                if let Some(index) = *parent {
                    let below = items.len() - index - 1;
                    let item: &mut Item = &mut items[index];
                    item.below = below;
                }
                open.pop();
                continue;
            };
            let (origin, end) = (*next, *next + part.process().nodes().len());
            *next = end;
            let frame = match part.head() {
                head if is_box(head) => Frame::Box,
                Head::New(_) if part.body().parts().nth(1).is_some() => Frame::Scope,
                _ if boxes[end] == boxes[origin] => Frame::Text,
                Head::New(_) => Frame::Scope,
                Head::Bang => Frame::Copies,
                _ => Frame::Guard,
            };
            let label = match frame {
                Frame::Text => print(signature, &part.process().to_term()),
                Frame::Guard => guards(signature, &mut part, &is_box),
                _ => heading(signature, part),
            };
            items.push(Item { frame, label, below: 0, origin, moved: false });
            if frame != Frame::Text {
                let body = part.body();
                open.push((Some(items.len() - 1), body.parts(), end - body.nodes().len()));
            }
        }
        Boxes { items, private, size: term.nodes().len() }
    }

    /// The items directly inside one, or at the top.
    fn children(&self, parent: Option<usize>) -> impl Iterator<Item = usize> {
        let (mut next, end) = match parent {
            Some(parent) => (parent + 1, parent + 1 + self.items[parent].below),
            None => (0, self.items.len()),
        };
        std::iter::from_fn(move || {
            let child = (next < end).then_some(next)?;
            next += self.items[child].below + 1;
            Some(child)
        })
    }
}

/// The text of a run of prefixes, leaving `part` at the last of them.
fn guards(signature: &Signature, part: &mut Part, is_box: &impl Fn(&Head) -> bool) -> String {
    let mut label = String::new();
    loop {
        let mut below = part.body().parts();
        let only = below.next().filter(|_| below.next().is_none());
        match part.head() {
            Head::Sum if only.is_none() => return label + "+",
            Head::Sum => {}
            head if signature.is_test(head) => label += &heading(signature, *part),
            _ => label += &(heading(signature, *part) + "."),
        }
        let is_guard = |next: &Part| match next.head() {
            Head::Sum => next.body().parts().nth(1).is_none(),
            head => matches!(head, Head::Op(..) | Head::Exec(_)) && !is_box(head),
        };
        match only.filter(is_guard) {
            Some(next) => *part = next,
            None => return label,
        }
    }
}

/// How a part is written, without its body.
fn heading(signature: &Signature, part: Part) -> String {
    if let Head::New(names) = part.head() {
        return format!("ν {}", names.iter().map(Name::as_str).collect::<Vec<_>>().join(", "));
    }
    print_head(signature, part)
}
