//! Substitution without capture, in two steps. While a term is rewritten each binder carries a tag
//! that makes it unique. Afterwards it gets its spelling back, or a fresh one if that would capture.

use hashbrown::{HashMap, HashSet};

use crate::{
    Builder, Head, Name, Term,
    walk::{Scope, Visit, Walk},
};

/// Stands between a spelling and its tag. No name holds it.
const TAG: char = '\0';

/// Hands out the tags.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tagger(usize);

impl Tagger {
    pub(crate) fn tag(&mut self, name: &Name) -> Name {
        self.0 += 1;
        format!("{name}{TAG}{}", self.0).into()
    }

    /// Takes the tags off the binders of `term`.
    pub(crate) fn untag(self, term: Term) -> Term {
        if self.0 == 0 { term } else { untag(&term) }
    }
}

pub(crate) fn untag(term: &Term) -> Term {
    respell(term, &fresh_spellings(term))
}

impl Name {
    /// Its spelling, without the tag that it has while it is a binder in a term being rewritten.
    pub fn untagged(&self) -> &str {
        self.split(TAG).next().unwrap_or(self)
    }
}

/// The binders that would capture a name if they were spelled as before, in order.
fn capturing(term: &Term) -> Vec<&Name> {
    let nodes = term.nodes();
    let mut open: HashMap<&str, Vec<&Name>> = HashMap::new();
    let mut found = HashSet::new();
    for visit in Walk::new(nodes) {
        match visit {
            Visit::Enter(node) => {
                for name in nodes[node].head.uses() {
                    if found.contains(name) {
                        continue;
                    }
                    let Some(binders) = open.get_mut(name.untagged()) else { continue };
                    while let Some(between) = binders.pop_if(|binder| *binder != name) {
                        found.insert(between);
                    }
                }
            }
            Visit::Body(node) => {
                for binder in nodes[node].head.binders() {
                    open.entry(binder.untagged()).or_default().push(binder);
                }
            }
            Visit::Leave(node) => {
                let binders: Vec<_> = nodes[node].head.binders().collect();
                for binder in binders.into_iter().rev() {
                    open.entry(binder.untagged()).or_default().pop_if(|top| *top == binder);
                }
            }
        }
    }
    term.heads().flat_map(Head::binders).filter(|name| found.contains(name)).collect()
}

/// A spelling that the term does not use, for each binder that needs one.
fn fresh_spellings(term: &Term) -> HashMap<&Name, Name> {
    let capturing = capturing(term);
    if capturing.is_empty() {
        return HashMap::new();
    }
    let names = term.heads().flat_map(|head| head.uses().chain(head.binders()));
    let taken: HashSet<&str> = names.map(Name::untagged).collect();
    let mut counters: HashMap<&str, usize> = HashMap::new();
    let mut fresh = |stem| loop {
        let counter = counters.entry(stem).or_default();
        *counter += 1;
        let candidate = format!("{stem}_{counter}");
        if !taken.contains(candidate.as_str()) {
            break Name::from(candidate);
        }
    };
    capturing.into_iter().map(|binder| (binder, fresh(binder.untagged()))).collect()
}

fn respell(term: &Term, fresh: &HashMap<&Name, Name>) -> Term {
    let nodes = term.nodes();
    let spell = |name: &Name| fresh.get(name).cloned().unwrap_or_else(|| name.untagged().into());
    let inputs_of = |node: usize| nodes[node].head.inputs();
    let mut out = Builder::default();
    let mut inputs = Scope::default();
    let mut renamed: Vec<&Name> = Vec::new();
    for visit in Walk::new(nodes) {
        match visit {
            Visit::Enter(node) => out.open(nodes[node].head.rename(spell, spell)),
            Visit::Body(node) => {
                // An input binds its old spelling in a variable, which must hear of the new one.
                if let Head::Var(_, own) = &nodes[node].head {
                    for &binder in &renamed {
                        let old = Name::from(binder.untagged());
                        if inputs.get(&old) == Some(&binder) && !own.contains(&old) {
                            out.add_pending(
                                old,
                                Head::Message,
                                Term::name(spell(binder)).process(),
                            );
                        }
                    }
                }
                inputs.enter(inputs_of(node).map(|binder| (binder.untagged().into(), binder)));
                renamed.extend(inputs_of(node).filter(|binder| fresh.contains_key(binder)));
            }
            Visit::Leave(node) => {
                let own = inputs_of(node).filter(|binder| fresh.contains_key(binder)).count();
                renamed.truncate(renamed.len() - own);
                inputs.leave();
                out.close();
            }
        }
    }
    out.finish()
}
