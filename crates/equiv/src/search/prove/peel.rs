//! Finds the small part in which two large terms differ.

use ambigraph_syntax::{Builder, Head, Part, Term};
use itertools::Itertools;

use super::factor::Site;
use crate::{MAX_NODES, Theory};

/// Strips equal parts and equal heads from two terms until a game can take what is left. It takes
/// terms of any size, and sees only what is spelled the same and in the same order.
pub(crate) fn peel(theory: &Theory, left: &Term, right: &Term) -> Option<Site> {
    let mut context = Builder::default();
    let mut bodies = [left.process(), right.process()];
    // Comparing siblings at every level of a deep term could take quadratic time.
    let mut allowance = 64 * (left.nodes().len() + right.nodes().len());
    let mut same = |(one, two): &(&Part<'_>, &Part<'_>)| {
        let (one, two) = (one.process().nodes(), two.process().nodes());
        let agree = one.iter().zip(two).take(allowance).take_while(|(a, b)| a == b).count();
        allowance -= agree;
        agree == one.len()
    };
    loop {
        let [one, two] = bodies.map(|body| body.parts().collect_vec());
        let (mut front, mut back) = (0, 0);
        if one.len() > 1 || two.len() > 1 {
            front = one.iter().zip(&two).take_while(&mut same).count();
            let rest = one[front..].iter().rev().zip(two[front..].iter().rev());
            back = rest.take_while(&mut same).count();
        }
        let common = one[..front].iter().chain(&one[one.len() - back..]);
        common.for_each(|part| context.extend(part.process()));
        let differing = [&one, &two].map(|parts| &parts[front..parts.len() - back]);
        let size =
            |parts: &[Part<'_>]| parts.iter().map(|p| p.process().nodes().len()).sum::<usize>();
        let size = size(differing[0]).max(size(differing[1]));
        if let [&[a], &[b]] = differing
            && size > MAX_NODES / 10
            && a.head() == b.head()
            && a.messages().chain(b.messages()).next().is_none()
            && a.head().inputs().next().is_none()
            && theory.takes_hole(a.head())
        {
            context.open(a.head().clone());
            bodies = [a.body(), b.body()];
        } else {
            context.leaf(Head::Hole);
            let [left, right] =
                differing.map(|ps| ps.iter().map(|p| p.process().to_term()).collect());
            return (size <= MAX_NODES).then(|| Site { context: context.finish(), left, right });
        }
    }
}
