//! When CAAL's relabelling `P[f]` is the substitution `P{f}`.
//!
//! Relabelling renames what `P` does, and substitution renames `P`. So `(a.0 | 'b.0)[b/a]` has no
//! silent step, while `b.0 | 'b.0` has one. That is the only difference: by induction on the rules
//! of CCS, `P{f}` does what `P[f]` does, and in addition lets an `x` meet a `'y` across a `|` if
//! `x ≠ y` and `f(x) = f(y)`. If `P` has no such pair, or no `|`, then neither has any process that
//! it becomes, and the two are strongly bisimilar. Any other relabelling is refused.
//!
//! What `P` has is its *sort*: the least set of facts that holds its own, and those of the
//! definitions that it calls, as the restrictions and relabellings on the way let them out.

use hashbrown::{HashMap, HashSet};

use super::program::{Body, Piece, Postfix, Renaming};
use crate::{
    Diagnostic, Name, Span,
    diagnostic::quote,
    limits::{MAX_TOKENS, exceeded},
};

/// A member of a sort. Only the actions that some relabelling mentions are numbered and followed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    Input(u32),
    Output(u32),
    Parallel,
    /// It calls a definition in our notation.
    Unknown,
}

/// A body, or the operand of a restriction or a relabelling.
#[derive(Default)]
struct Region<'a> {
    operator: Option<Operator<'a>>,
    /// The facts that are written in it.
    own: Vec<Fact>,
    /// The operands in it, and the bodies that it calls.
    parts: Vec<usize>,
}

enum Operator<'a> {
    Restriction(HashSet<&'a Name>),
    SetRestriction(&'a Name),
    /// From each old action to its new one, and the place.
    Relabelling(HashMap<u32, u32>, Span),
}

struct Sorts<'a> {
    /// The bodies, and then the operands in the order of the text.
    regions: Vec<Region<'a>>,
    actions: Vec<&'a Name>,
    numbers: HashMap<&'a Name, u32>,
    sets: HashMap<&'a Name, HashSet<&'a Name>>,
}

/// Refuses each relabelling that is no substitution, and drops the pairs that rename nothing.
pub(super) fn settle(
    bodies: &mut [Body<'_>],
    sets: &HashMap<Name, Vec<Name>>,
) -> Result<(), Diagnostic> {
    let mut kept = substitutions(bodies, sets)?.into_iter();
    for (piece, _) in bodies.iter_mut().flat_map(|(_, pieces)| pieces.iter_mut()) {
        if let Piece::Open(operator) = piece
            && let Postfix::Relabelling(pairs, _) = &mut **operator
        {
            *pairs = kept.next().unwrap_or_default();
        }
    }
    Ok(())
}

/// The substitution that each relabelling is, in the order of the text.
fn substitutions(
    bodies: &[Body<'_>],
    sets: &HashMap<Name, Vec<Name>>,
) -> Result<Vec<Vec<Renaming>>, Diagnostic> {
    let mut sorts = Sorts::new(bodies, sets);
    if sorts.actions.is_empty() {
        return Ok(Vec::new());
    }
    sorts.cut(bodies);
    let solved = sorts.solve()?;
    let substitution = |(pairs, (operand, span)): (_, (usize, _))| {
        sorts.substitution(pairs, &solved[operand]).map_err(|why| Diagnostic::new(span, why))
    };
    relabellings(bodies).zip(sorts.relabelled()).map(substitution).collect()
}

fn relabellings<'a>(bodies: &'a [Body<'_>]) -> impl Iterator<Item = &'a [Renaming]> {
    bodies.iter().flat_map(|(_, pieces)| pieces.iter()).filter_map(|(piece, _)| {
        let Piece::Open(operator) = piece else { return None };
        if let Postfix::Relabelling(pairs, _) = &**operator { Some(&pairs[..]) } else { None }
    })
}

impl<'a> Sorts<'a> {
    fn new(bodies: &'a [Body<'_>], sets: &'a HashMap<Name, Vec<Name>>) -> Self {
        let (mut actions, mut numbers) = (Vec::new(), HashMap::new());
        for action in relabellings(bodies).flatten().flat_map(|pair| [&pair.new, &pair.old]) {
            numbers.entry(action).or_insert_with(|| {
                actions.push(action);
                actions.len() as u32 - 1
            });
        }
        let sets = sets.iter().map(|(name, actions)| (name, actions.iter().collect())).collect();
        Sorts { regions: Vec::new(), actions, numbers, sets }
    }

    /// Cuts the bodies into regions.
    fn cut(&mut self, bodies: &'a [Body<'_>]) {
        let named = bodies.iter().enumerate().filter_map(|(at, (name, _))| Some(((*name)?, at)));
        let body_of: HashMap<&Name, usize> = named.collect();
        self.regions.resize_with(bodies.len(), Region::default);
        for (body, (_, pieces)) in bodies.iter().enumerate() {
            let mut open = Vec::new();
            for (piece, _) in pieces.iter() {
                let (next, number) = (self.regions.len(), |name| self.numbers.get(name).copied());
                let region = &mut self.regions[open.last().copied().unwrap_or(body)];
                match piece {
                    Piece::Input(name) => region.own.extend(number(name).map(Fact::Input)),
                    Piece::Output(name) => region.own.extend(number(name).map(Fact::Output)),
                    Piece::Symbol('|') => region.own.push(Fact::Parallel),
                    Piece::Call(name) => match body_of.get(name) {
                        Some(&called) => region.parts.push(called),
                        None => region.own.push(Fact::Unknown),
                    },
                    Piece::Open(operator) => {
                        region.parts.push(next);
                        open.push(next);
                        let operator = Some(self.operator(operator));
                        self.regions.push(Region { operator, ..Region::default() });
                    }
                    Piece::Close => _ = open.pop(),
                    _ => {}
                }
            }
        }
    }

    fn operator(&self, operator: &'a Postfix) -> Operator<'a> {
        match operator {
            Postfix::Restriction(actions) => Operator::Restriction(actions.iter().collect()),
            Postfix::SetRestriction(set) => Operator::SetRestriction(&set.name),
            Postfix::Relabelling(pairs, span) => {
                let pair = |it: &Renaming| (self.numbers[&it.old], self.numbers[&it.new]);
                Operator::Relabelling(pairs.iter().map(pair).collect(), *span)
            }
        }
    }

    /// What a fact of `region` is to those around it.
    fn outside(&self, region: usize, fact: Fact) -> Option<Fact> {
        let image = |action: u32| {
            let name = self.actions[action as usize];
            match &self.regions[region].operator {
                Some(Operator::Restriction(set)) if set.contains(name) => None,
                Some(Operator::SetRestriction(set)) if self.sets[set].contains(name) => None,
                Some(Operator::Relabelling(map, _)) => Some(*map.get(&action).unwrap_or(&action)),
                _ => Some(action),
            }
        };
        match fact {
            Fact::Input(action) => image(action).map(Fact::Input),
            Fact::Output(action) => image(action).map(Fact::Output),
            Fact::Parallel | Fact::Unknown => Some(fact),
        }
    }

    /// The operand of each relabelling, and that one's place.
    fn relabelled(&self) -> impl Iterator<Item = (usize, Span)> {
        self.regions.iter().enumerate().filter_map(|(at, region)| match region.operator {
            Some(Operator::Relabelling(_, span)) => Some((at, span)),
            _ => None,
        })
    }

    /// The sort of each region that lies below a relabelling.
    fn solve(&self) -> Result<Vec<HashSet<Fact>>, Diagnostic> {
        let count = self.regions.len();
        let (mut users, mut is_seen) = (vec![Vec::new(); count], vec![false; count]);
        let (mut below, mut news) = (Vec::from_iter(self.relabelled()), Vec::new());
        while let Some((at, span)) = below.pop() {
            if !std::mem::replace(&mut is_seen[at], true) {
                let Region { own, parts, .. } = &self.regions[at];
                news.extend(own.iter().map(|&fact| (at, fact, span)));
                for &part in parts {
                    if users[part].last() != Some(&at) {
                        users[part].push(at);
                        below.push((part, span));
                    }
                }
            }
        }
        let (mut sorts, mut size) = (vec![HashSet::new(); count], 0);
        while let Some((at, fact, span)) = news.pop() {
            if !sorts[at].insert(fact) {
                continue;
            }
            size += 1;
            if size > MAX_TOKENS {
                return Err(exceeded(
                    span,
                    MAX_TOKENS,
                    "pairs of a process and a relabelled action",
                ));
            }
            if let Some(fact) = self.outside(at, fact) {
                news.extend(users[at].iter().map(|&user| (user, fact, span)));
            }
        }
        Ok(sorts)
    }

    /// The `pairs` that rename an action of `sort`, or why they are no substitution.
    fn substitution(
        &self,
        pairs: &[Renaming],
        sort: &HashSet<Fact>,
    ) -> Result<Vec<Renaming>, String> {
        if sort.contains(&Fact::Unknown) {
            return Err("this relabelling reaches a definition in our notation, so it cannot be \
                        checked: write that definition in CAAL's too"
                .into());
        }
        let has = |fact: fn(u32) -> Fact, name: &Name| sort.contains(&fact(self.numbers[name]));
        let moved: HashSet<&Name> = pairs.iter().map(|pair| &pair.old).collect();
        let unmoved = pairs.iter().filter(|pair| !moved.contains(&pair.new));
        let images = pairs.iter().map(|it| (&it.old, &it.new));
        let images = images.chain(unmoved.map(|it| (&it.new, &it.new)));
        // Two inputs to an image are enough, since one of them differs from any output.
        let mut inputs = HashMap::<&Name, Vec<&Name>>::new();
        for (old, new) in images.clone().filter(|(old, _)| has(Fact::Input, old)) {
            let olds = inputs.entry(new).or_default();
            olds.extend((olds.len() < 2 && !olds.contains(&old)).then_some(old));
        }
        for (output, new) in images.filter(|(old, _)| has(Fact::Output, old)) {
            let input = inputs.get(new).into_iter().flatten().find(|&&input| input != output);
            if let Some(input) = input.filter(|_| sort.contains(&Fact::Parallel)) {
                let (input, output) = (quote(input), quote(&format!("'{output}")));
                return Err(format!(
                    "this relabelling is not one-to-one, and as a substitution it could let {input} \
                     meet {output}: rename them where they are written"
                ));
            }
        }
        let matters = |Renaming { new, old }: &&Renaming| {
            new != old && (has(Fact::Input, old) || has(Fact::Output, old))
        };
        Ok(pairs.iter().filter(matters).cloned().collect())
    }
}
