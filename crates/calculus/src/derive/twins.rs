//! A rule with alike parts, such as `n[P] | n[Q] -> n[P | Q]`, has minimal transitions that differ
//! only in which of those parts the process holds. They are one rule on processes.

use std::collections::{BTreeSet, HashMap};

use super::{Lists, cut::Cut, terms::names_in_order};
use crate::{Calculus, Minimal};

/// Gives each minimal transition the name of the first that says the same, unless the rule file
/// names it.
pub(crate) fn name_twins_alike(calculus: &Calculus, all: &mut [Minimal]) {
    // With scopes it also matters which variable takes a box's private names along.
    if calculus.signature().operators.iter().any(|operator| operator.scope) {
        return;
    }
    let mut firsts = HashMap::new();
    for minimal in all {
        let cut = Cut::new(calculus, &calculus.rules()[minimal.rule], minimal, Lists::Spread);
        let mut naming = cut.naming();
        let held = names_in_order(&cut.source()).into_iter().enumerate();
        naming.extend(held.map(|(place, name)| (name, format!(" {place}").into())));
        let [source, label, target] = cut.transition(&naming);
        let provisos = BTreeSet::from_iter(cut.provisos(&naming));
        let meaning = (minimal.rule, source, label, provisos, calculus.key(&target));
        let first = firsts.entry(meaning).or_insert_with(|| minimal.name.clone());
        if calculus.file().names.iter().all(|decl| *decl.name.name != *minimal.name) {
            minimal.name.clone_from(first);
        }
    }
}
