//! One table of definitions for two terms that were read apart.
//!
//! From `let A = a.A; let B = b.B` and `let A = a.A; let B = c.B` come `A`, `B` and `B_1`.

use std::borrow::Cow;
use std::sync::Arc;

use hashbrown::HashMap;

use super::{Definitions, Equation};
use crate::{Diagnostic, Edit, Head, Name, Term};

/// The most nodes that [`identify_definitions`] looks at, in all its rounds.
const MAX_REFINEMENT: usize = 10_000_000;

/// The same two terms, with their calls in one table. A definition of the second keeps its name,
/// unless the first's table has another of that name.
pub fn share_definitions(pair: [&Term; 2]) -> Result<[Term; 2], Diagnostic> {
    let mut shared = share_among(&pair)?.into_iter();
    Ok(pair.map(|_| shared.next().unwrap_or_default().into_owned()))
}

/// The same for any number of terms. One that needs no change is not copied.
pub fn share_among<'a>(terms: &[&'a Term]) -> Result<Vec<Cow<'a, Term>>, Diagnostic> {
    let Some(mut table) = terms.iter().find_map(|it| it.definitions()).cloned() else {
        return Ok(terms.iter().copied().map(Cow::Borrowed).collect());
    };
    let mut renamings = Vec::new();
    for own in terms.iter().map(|it| it.definitions()) {
        let own = own.filter(|own| !Arc::ptr_eq(own, &table));
        let names = own.map_or_else(HashMap::new, |own| other_names(&table, own));
        if let Some(own) = own.filter(|_| !names.is_empty()) {
            let added = own.equations.iter().filter(|it| names.contains_key(&it.name));
            let added = added.map(|it| renamed(it, |old| names.get(old).unwrap_or(old).clone()));
            table = Definitions::new(table.equations.iter().cloned().chain(added).collect())?;
        }
        renamings.push(names);
    }
    let share = |(&term, names): (&&'a Term, HashMap<Name, Name>)| match term.definitions() {
        Some(own) if !Arc::ptr_eq(own, &table) => {
            Cow::Owned(moved(term, &table, |old| names.get(old).unwrap_or(old).clone()))
        }
        _ => Cow::Borrowed(term),
    };
    Ok(terms.iter().zip(renamings).map(share).collect())
}

/// The same two terms, which share a table, with another name for each definition whose own is taken.
pub fn rename_definitions(
    pair: [&Term; 2],
    is_taken: impl Fn(&Name) -> bool,
) -> Result<[Term; 2], Diagnostic> {
    let table = pair.into_iter().find_map(Term::definitions);
    let Some(table) = table.filter(|it| it.equations.iter().any(|it| is_taken(&it.name))) else {
        return Ok(pair.map(Term::clone));
    };
    let mut counts = HashMap::new();
    let taken = table.equations.iter().filter(|it| is_taken(&it.name));
    let names: HashMap<_, _> = taken
        .map(|it| {
            (&it.name, numbered(&it.name, &mut counts, |new| is_taken(new) || table.has(new)))
        })
        .collect();
    let name = |old: &Name| names.get(old).unwrap_or(old).clone();
    let table = Definitions::new(table.equations.iter().map(|it| renamed(it, name)).collect())?;
    Ok(pair.map(|term| moved(term, &table, name)))
}

/// The first of `old_1`, `old_2`, … that is not taken, and that `counts` has not given out.
fn numbered(
    old: &Name,
    counts: &mut HashMap<String, usize>,
    is_taken: impl Fn(&Name) -> bool,
) -> Name {
    let stem = old.replace(|c: char| !c.is_alphanumeric() && !"_'".contains(c), "");
    let count = counts.entry(stem.clone()).or_default();
    loop {
        *count += 1;
        let new = format!("{stem}_{count}").into();
        if !is_taken(&new) {
            return new;
        }
    }
}

/// The same two terms, which share a table, with one definition for all that are written alike
/// but for the names of the definitions: `let A = a.A` and `let B = a.B` unfold to the same tree.
pub fn identify_definitions(pair: [&Term; 2]) -> [Term; 2] {
    let Some(table) = pair.into_iter().find_map(Term::definitions) else {
        return pair.map(Term::clone);
    };
    // Partition refinement: each class goes by its first member, and all start as one.
    let (equations, mut classes) = (&table.equations, vec![0; table.equations.len()]);
    let size: usize = equations.iter().map(|it| it.body.nodes().len() + 1).sum();
    for _ in 0..MAX_REFINEMENT / size {
        let name = |old: &Name| equations[classes[table.numbers[old]]].name.clone();
        let mut firsts = HashMap::new();
        let class = |(at, it): (usize, &Equation)| {
            *firsts.entry((it.params.clone(), renamed(it, name).body)).or_insert(at)
        };
        let refined: Vec<usize> = equations.iter().enumerate().map(class).collect();
        if refined == classes {
            let merged = Definitions::new(
                equations
                    .iter()
                    .map(|it| Equation { name: it.name.clone(), ..renamed(it, name) })
                    .collect(),
            );
            return merged.map_or_else(
                |_| pair.map(Term::clone),
                |merged| pair.map(|it| moved(it, &merged, name)),
            );
        }
        classes = refined;
    }
    pair.map(Term::clone)
}

fn renamed(equation: &Equation, name: impl Fn(&Name) -> Name) -> Equation {
    let body = equation.body.edit(|_, head| match head {
        Head::Var(callee, formals) => Edit::Keep(Head::Var(name(callee), formals.clone())),
        head => Edit::Keep(head.clone()),
    });
    Equation { name: name(&equation.name), body, ..equation.clone() }
}

/// `term` with its calls in `table`, under the names that they have there.
fn moved(term: &Term, table: &Arc<Definitions>, name: impl Fn(&Name) -> Name) -> Term {
    term.edit(|_, head| match head {
        Head::Call(callee, args) => {
            let callee = table.get(&name(callee.name())).expect("the table has every definition");
            Edit::Keep(Head::Call(callee, args.clone()))
        }
        head => Edit::Keep(head.clone()),
    })
}

/// A name for each definition of `second` that `first` lacks, or that calls one that it lacks.
fn other_names(first: &Arc<Definitions>, second: &Definitions) -> HashMap<Name, Name> {
    let mut callers = HashMap::<&Name, Vec<&Name>>::new();
    for Equation { name, body, .. } in &second.equations {
        body.heads()
            .filter_map(Head::variable)
            .for_each(|it| callers.entry(it).or_default().push(name));
    }
    let is_new = |it: &&Equation| first.get(&it.name).is_none_or(|same| same.equation() != *it);
    let mut pending: Vec<_> = second.equations.iter().filter(is_new).map(|it| &it.name).collect();
    let (mut names, mut counts) = (HashMap::new(), HashMap::<String, usize>::new());
    while let Some(old) = pending.pop() {
        pending.extend(callers.remove(old).unwrap_or_default());
        names.entry(old.clone()).or_insert_with(|| match first.has(old) {
            true => numbered(old, &mut counts, |new| first.has(new) || second.has(new)),
            false => old.clone(),
        });
    }
    names
}
