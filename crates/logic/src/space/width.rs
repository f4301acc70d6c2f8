//! How many items a process must have to satisfy a formula.
//!
//! `a[true]` takes exactly one. So `a[true] | b[true] | true` needs two picks among 30 items, and not
//! 2^30 splits. A replication counts as endlessly many.

use std::ops::Index;

use ambigraph_syntax::formula::{Formula, Formulas, Id};

pub(super) const ENDLESS: usize = usize::MAX;

/// Bounds that hold for every value of the variables.
#[derive(Clone, Debug)]
pub(crate) struct Width {
    /// It is false of fewer items, and of more.
    pub(super) least: usize,
    pub(super) most: usize,
    /// It is true of so many or more, unless this is `ENDLESS`.
    enough: usize,
    /// Whether it stays true when items are added.
    pub(super) is_upward: bool,
    /// Whether it is `n[A]`.
    pub(super) is_box: bool,
    /// For a composition: its operands, the narrow ones first, without any that is `true`.
    pub(super) operands: Vec<Id>,
}

pub(crate) struct Widths(Vec<Width>);

impl Index<Id> for Widths {
    type Output = Width;

    fn index(&self, id: Id) -> &Width {
        &self.0[id as usize]
    }
}

impl Widths {
    pub(crate) fn of(formulas: &Formulas) -> Widths {
        let mut widths = Widths(Vec::new());
        for node in &formulas.nodes {
            let mut width = widths.next(&node.formula);
            if let Formula::Composition(all) = &node.formula {
                width.operands.extend(all.iter().filter(|&&id| widths[id].enough != 0));
                width.operands.sort_by_key(|&id| (widths[id].most, formulas[id].is_temporal));
            }
            widths.0.push(width);
        }
        widths
    }

    fn next(&self, formula: &Formula) -> Width {
        let is_box = matches!(formula, Formula::Location(..));
        let new = |least, most, enough, is_upward| Width {
            least,
            most,
            enough,
            is_upward,
            is_box,
            operands: Vec::new(),
        };
        let all = || formula.operands().iter().map(|&id| &self[id]);
        let min = |of: fn(&Width) -> usize| all().map(of).fold(ENDLESS, usize::min);
        let max = |of: fn(&Width) -> usize| all().map(of).fold(0, usize::max);
        let sum = |of: fn(&Width) -> usize| all().map(of).fold(0, usize::saturating_add);
        let (least, most, enough) =
            (|it: &Width| it.least, |it: &Width| it.most, |it: &Width| it.enough);
        let is_upward = all().all(|it| it.is_upward);
        match formula {
            Formula::Truth(true) => new(0, ENDLESS, 0, true),
            Formula::Truth(false) => new(1, 0, ENDLESS, true),
            Formula::Void => new(0, 0, ENDLESS, false),
            Formula::Location(..) => new(1, 1, ENDLESS, false),
            Formula::Not(_) => match min(enough) {
                ENDLESS => new(0, ENDLESS, min(most).saturating_add(1), false),
                enough => new(0, enough.saturating_sub(1), min(most).saturating_add(1), false),
            },
            Formula::And(_) => new(max(least), min(most), max(enough), is_upward),
            Formula::Or(_) | Formula::Exists(..) => {
                new(min(least), max(most), min(enough), is_upward)
            }
            Formula::Composition(_) => {
                new(sum(least), sum(most), sum(enough), all().any(|it| it.is_upward))
            }
            Formula::Somewhere(_) | Formula::Has(_) => new(0, ENDLESS, ENDLESS, is_upward),
            Formula::Diamond(..) | Formula::Least(_) | Formula::Again(_) => {
                new(0, ENDLESS, ENDLESS, false)
            }
        }
    }
}
