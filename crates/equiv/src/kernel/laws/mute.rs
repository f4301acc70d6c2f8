//! Boxes that never take part in a step.
//!
//! In Safe Ambients every ambient that a rule matches must hold a prefix. So `n[a[R]]` is never
//! matched, whatever `R` is: the steps within it leave only ambients directly inside `n`.

use ambigraph_calculus::Calculus;
use ambigraph_syntax::{Head, Kind, Part, Process, Signature, Tree};

/// Whether each box that a rule or a barb matches holds more than boxes, and a step among boxes
/// leaves only boxes in their place.
pub(super) fn holds_in(calculus: &Calculus) -> bool {
    let is_box = |part: Part<'_>| calculus.signature().kind(part.head()) == Some(Kind::Box);
    let acts =
        |place: Process<'_>| place.parts().any(|it| !is_box(it) && it.head().variable().is_none());
    let leaves_boxes = |mut place: Process<'_>| {
        while let Some((only, _)) = place
            .split_first()
            .filter(|(it, rest)| rest.is_nil() && matches!(it.head(), Head::New(_)))
        {
            place = only.body();
        }
        place.parts().all(is_box)
    };
    let (rules, barbs) = (calculus.rules(), &calculus.file().barbs);
    let patterns =
        rules.iter().map(|rule| &rule.left).chain(barbs.iter().map(|it| &it.pattern.term));
    let mut boxes = patterns.flat_map(|it| it.process().descendants()).filter(|it| is_box(*it));
    boxes.all(|it| acts(it.body()))
        && rules.iter().all(|it| acts(it.left.process()) || leaves_boxes(it.right.process()))
}

/// Whether the process is made of boxes that hold only boxes.
pub(super) fn is_mute(signature: &Signature, root: &Tree) -> bool {
    fn all_boxes(signature: &Signature, owner: &Tree, test: &dyn Fn(&Tree) -> bool) -> bool {
        owner.body.iter().all(|part| match part.head {
            Head::Bang => all_boxes(signature, part, test),
            _ => signature.kind(&part.head) == Some(Kind::Box) && test(part),
        })
    }
    all_boxes(signature, root, &|outer| all_boxes(signature, outer, &|_| true))
}
