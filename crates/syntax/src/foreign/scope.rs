//! The scope of pifra's names.
//!
//! In pifra the free names of a definition are global, while here a binder around a call binds them.
//! So a binder that could capture one is renamed:
//!
//! ```text
//! P = a(x).0                 let P = a(x).0;
//! $a.(a'<b>.0 | P)           (new a_1)(a_1<b>.0 | P)
//! ```
//!
//! So is one that is spelled like a definition, which it would hide. No name of pifra has an inner
//! `_`, so the new one is fresh.

use hashbrown::{HashMap, HashSet};

use super::program::{Body, Piece, Pieces};
use crate::{Diagnostic, Name, diagnostic::quote, reader::Slip};

/// A bound name.
struct Binder {
    name: Name,
    /// The indices of its piece and of its uses.
    pieces: Vec<usize>,
    /// Whether a call lies in its scope.
    has_call: bool,
}

/// Renames the binders that need it. Warns of a restriction that was probably meant to capture.
pub(super) fn settle(bodies: &mut [Body<'_>], is_defined: impl Fn(&Name) -> bool) -> Vec<Slip> {
    let (mut global, mut all) = (HashSet::new(), Vec::new());
    for (name, pieces) in bodies.iter() {
        all.push(binders(pieces, |free| global.extend(name.map(|_| free.clone()))));
    }
    let mut warnings = Vec::new();
    for ((_, pieces), binders) in bodies.iter_mut().zip(all) {
        for Binder { name, pieces: places, has_call } in binders {
            let may_capture = has_call && global.contains(&name);
            if let [only] = places[..]
                && may_capture
                && matches!(pieces[only - 1].0, Piece::Keyword(_))
            {
                let message = format!(
                    "this restricts nothing, since in pifra the free names of a definition are \
                     global: pass {} as an argument",
                    quote(&name)
                );
                warnings.push((name.clone(), Diagnostic::new(pieces[only].1, message)));
            }
            if may_capture || is_defined(&name) {
                let fresh = Name::from(format!("{name}_1"));
                places.iter().for_each(|&at| pieces[at].0 = Piece::Name(fresh.clone()));
            }
        }
    }
    warnings
}

/// The binders of one body. `free` is shown each use of another name.
fn binders(pieces: &Pieces, mut free: impl FnMut(&Name)) -> Vec<Binder> {
    let (mut all, mut open) = (Vec::<Binder>::new(), Vec::new());
    let mut visible = HashMap::<Name, Vec<usize>>::new();
    // The binders in `open` below this height know that they have a call.
    let mut told = 0;
    for (at, (piece, _)) in pieces.iter().enumerate() {
        match piece {
            Piece::Bind(name) => {
                open.push(all.len());
                visible.entry(name.clone()).or_default().push(all.len());
                all.push(Binder { name: name.clone(), pieces: vec![at], has_call: false });
            }
            Piece::Unbind => {
                let binders = open.pop().and_then(|binder| visible.get_mut(&all[binder].name));
                binders.map(Vec::pop);
                told = told.min(open.len());
            }
            Piece::Name(name) => match visible.get(name).and_then(|binders| binders.last()) {
                Some(&binder) => all[binder].pieces.push(at),
                None => free(name),
            },
            Piece::Call(_) => {
                open[told..].iter().for_each(|&binder| all[binder].has_call = true);
                told = open.len();
            }
            _ => {}
        }
    }
    all
}
