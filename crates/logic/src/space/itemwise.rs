//! Remembering what single items satisfy.
//!
//! A process satisfies `room[A] | true` just if one of its items does so alone. The same goes for
//! `somewhere` around that, and for a pattern of one part. A space has few different items, so such a
//! formula is decided once for each, and most states are never opened.

use ambigraph_calculus::Subject;
use ambigraph_syntax::formula::{Formula, Formulas, Id};
use hashbrown::HashMap;
use smallvec::SmallVec;

use super::residual::{Junction, Residual};
use super::satisfaction::Evaluator;
use super::width::Widths;

/// A longer item seldom recurs.
const MAX_BYTES: usize = 256;

/// It forgets what it knows once that is so many items.
const MAX_ITEMS: usize = 1 << 15;

type Values = SmallVec<[u32; 2]>;

/// For each subformula and the values of its variables, the verdict on each item.
#[derive(Default)]
pub(super) struct Memo {
    verdicts: HashMap<(Id, Values), HashMap<Vec<u8>, Residual>>,
    items: usize,
}

/// For each subformula, whether it holds of a process just if it holds of one of its items.
pub(crate) fn itemwise(formulas: &Formulas, widths: &Widths, subject: &Subject) -> Vec<bool> {
    let mut all: Vec<bool> = Vec::new();
    for (id, node) in (0..).zip(&formulas.nodes) {
        let is_itemwise = match &node.formula {
            Formula::Has(pattern) => subject.has_one_part(*pattern),
            Formula::Composition(_) => {
                matches!(widths[id].operands[..], [only] if widths[only].is_box)
            }
            Formula::Or(_) | Formula::Somewhere(_) | Formula::Exists(..) => {
                node.formula.operands().iter().all(|&it| all[it as usize])
            }
            _ => false,
        };
        all.push(is_itemwise && !node.is_temporal);
    }
    all
}

impl Evaluator<'_> {
    /// Decides such a subformula of the whole state, if that has several items.
    pub(super) fn by_items(&mut self, id: Id, values: Values) -> Option<Residual> {
        let mut ends = SmallVec::<[usize; 32]>::new();
        self.probe.item_ends(&self.state, |end| ends.push(end));
        if ends.len() < 2 {
            return None;
        }
        let (mut memo, mut any) = (std::mem::take(&mut self.memo), Junction::new(false));
        if memo.items > MAX_ITEMS {
            memo = Memo::default();
        }
        let verdicts = memo.verdicts.entry((id, values)).or_default();
        let mut items =
            [0].into_iter().chain(ends.iter().copied()).zip(&ends).map(|(start, &end)| start..end);
        items.all(|item| {
            any.add(verdicts.get(&self.state[item.clone()]).cloned().unwrap_or_else(|| {
                let (item, residual) = (self.state[item.clone()].to_vec(), self.alone(id, item));
                memo.items += 1;
                verdicts.extend((item.len() <= MAX_BYTES).then(|| (item, residual.clone())));
                residual
            }))
        });
        self.memo = memo;
        Some(any.finish())
    }
}
