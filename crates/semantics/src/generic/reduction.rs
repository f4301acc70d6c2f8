//! The reduction relation: the rules, closed under parallel composition, restriction, boxes and
//! congruence (Bonchi, Gadducci and Monreale, Definition 2.3, for any signature).

use std::collections::{BTreeMap, BTreeSet};

use ambigraph_syntax::{CalculusFile, Head, MAX_LIST, Name, Process, Proviso, Term};

use super::{
    Bindings, Tree,
    build::build,
    lists::{Spread, has_lists},
    matching::variable_of,
    tree::is_bound,
    unfolding::reach,
};

/// The deepest nesting that the witness accepts. It recurses on terms.
pub const MAX_DEPTH: usize = 200;

/// A term nests deeper than [`MAX_DEPTH`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooDeep;

/// One rule without lists.
#[derive(Clone, Debug, Default)]
pub struct Reduction {
    /// Its name.
    pub name: String,
    /// The redex.
    pub left: Term,
    /// The reactum.
    pub right: Term,
    /// Each variable that must not know a private name of a box, with the box's name.
    pub unless: Vec<(Name, Name)>,
    /// What it asks of its names.
    pub provisos: Vec<Proviso>,
    /// The names that stand for themselves alone.
    pub constants: BTreeSet<Name>,
}

/// The semantics of one rule file.
#[derive(Clone, Debug)]
pub struct Witness {
    file: CalculusFile,
    /// Each rule, with the length of its lists.
    rules: Vec<(usize, Reduction)>,
    /// Under how many prefixes a normal form has no call.
    reach: usize,
}

impl Witness {
    /// The semantics that `file` gives.
    pub fn new(file: &CalculusFile) -> Witness {
        let mut rules = Vec::new();
        for rule in &file.rules {
            let unless =
                rule.unless.iter().map(|c| (c.variable.name.clone(), c.scope.name.clone()));
            let instances = instances(file, &rule.left.term).map(|spread| {
                let reduction = Reduction {
                    name: rule.name.name.to_string(),
                    left: spread.process(rule.left.term.process()),
                    right: spread.process(rule.right.term.process()),
                    unless: unless.clone().collect(),
                    provisos: rule.provisos.iter().map(Proviso::spelled).collect(),
                    constants: BTreeSet::new(),
                };
                (spread.length, reduction)
            });
            rules.extend(instances);
        }
        Witness { file: file.clone(), rules, reach: reach(file) }
    }

    /// The normal form of `term`.
    pub fn read(&self, term: &Term) -> Result<Tree, TooDeep> {
        let mut ends: Vec<usize> = Vec::new();
        for (index, node) in term.nodes().iter().enumerate() {
            ends.retain(|&end| end >= index);
            ends.push(index + node.below);
            if ends.len() > MAX_DEPTH {
                return Err(TooDeep);
            }
        }
        Ok(self.normalise(self.build(term.process(), &Bindings::default())))
    }

    /// The normal form of `tree`. It has no test that can be decided, no call that a rule could
    /// look at, no unused restriction and no spare copy of a replicated body.
    pub fn normalise(&self, mut tree: Tree) -> Tree {
        tree.unfold(&self.file.signature, Some(self.reach));
        tree.tidied()
    }

    /// `term` with the values of `bindings` put in. What has no value stands for itself.
    pub fn build(&self, term: Process<'_>, bindings: &Bindings) -> Tree {
        build(&self.file.signature, term, bindings)
    }

    /// The one-step reducts of a normal form under their keys, each with the rules that give it.
    pub fn reducts(&self, process: &Tree) -> BTreeMap<String, (Tree, BTreeSet<String>)> {
        let term = process.to_term();
        let arities = term.nodes().iter().map(|node| match &node.head {
            Head::Op(_, args) => args.len(),
            _ => 0,
        });
        let longest = arities.max().unwrap_or(0);
        let mut found = BTreeMap::new();
        for (_, rule) in self.rules.iter().filter(|(length, _)| *length <= longest) {
            for target in self.apply(rule, process) {
                let entry = found.entry(target.key()).or_insert((target, BTreeSet::new()));
                entry.1.insert(rule.name.clone());
            }
        }
        found
    }

    /// The normal forms that `rule` makes of a normal form, wherever it runs. They may repeat.
    pub fn apply(&self, rule: &Reduction, process: &Tree) -> Vec<Tree> {
        self.steps(rule, process).into_iter().map(|tree| self.normalise(tree)).collect()
    }

    fn steps(&self, rule: &Reduction, place: &Tree) -> Vec<Tree> {
        let mut constants = Bindings::default();
        constants.names.extend(rule.constants.iter().map(|name| (name.clone(), name.clone())));
        // A variable beside the redex stands for the context, which stays where it is anyway.
        constants
            .processes
            .extend(variable_of(rule.left.process()).map(|v| (v.clone(), Tree::default())));
        let mut found = Vec::new();
        for (bindings, mut rest) in constants.take(rule.left.process(), place) {
            let knows = rule.unless.iter().any(|(variable, scope)| bindings.knows(variable, scope));
            if !knows && rule.provisos.iter().all(|proviso| bindings.meet(proviso)) {
                let reactum = self.build(rule.right.process(), &bindings);
                rest.private.extend(reactum.private);
                rest.body.extend(reactum.body);
                found.push(rest);
            }
        }
        for (inner, rest) in place.split(&Tree::runs) {
            for stepped in self.steps(rule, &inner) {
                let mut whole = rest.clone();
                whole.body.push(stepped);
                found.push(whole);
            }
        }
        found
    }

    /// The barbs of a normal form: the number of a `barb` declaration, and the name shown.
    pub fn barbs(&self, process: &Tree) -> BTreeSet<(usize, Name)> {
        let mut found = BTreeSet::new();
        for (kind, barb) in self.file.barbs.iter().enumerate() {
            for spread in instances(&self.file, &barb.pattern.term) {
                let pattern = spread.process(barb.pattern.term.process());
                for (bindings, _) in Bindings::lenient().take(pattern.process(), process) {
                    let shown = bindings.name(&barb.name.name);
                    let is_met = barb.provisos.iter().all(|it| bindings.meet(&it.spelled()));
                    found.extend((is_met && !is_bound(shown)).then(|| (kind, shown.clone())));
                }
            }
        }
        found
    }
}

/// The ways to spread the lists of `pattern`: just one if it has none.
fn instances<'a>(
    file: &'a CalculusFile,
    pattern: &Term,
) -> impl Iterator<Item = Spread<'a>> + use<'a> {
    let longest = if has_lists(pattern) { MAX_LIST } else { 0 };
    (0..=longest).map(|length| Spread { signature: &file.signature, length, index: None })
}
