//! The minimal transitions that `labels` runs, and their names (Bonchi, Gadducci and Monreale,
//! Sections 7.4 and 8.2).

use ambigraph_rewrite::{PartialMatch, Roots, general_transitions};
use ambigraph_syntax::{CalculusFile, Diagnostic, Head, Kind, NameDecl, Part, Signature, Term};
use hashbrown::{HashMap, HashSet};

use crate::lists::takes_list;
use crate::lts::short;
use crate::rule::{Rule, fault};
use crate::vocabulary::{ACTIVATION, GO, PROCESS, Vocabulary};

/// Where the process leaves the length of a borrowed list open, `labels` shows it up to this.
pub const BORROWED_LIST: usize = 2;

/// A minimal transition that puts no particular name in place of a name variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Minimal {
    /// The name of its rule in the derived LTS.
    pub name: String,
    /// Which of the calculus's rules it comes from.
    pub rule: usize,
    /// The part of that rule's left side that the process has.
    pub part: PartialMatch,
    /// Whether that part leaves the length of the rule's lists open, so that only the lengths up to
    /// [`BORROWED_LIST`] are there.
    pub open: bool,
}

/// A declaration, and the operators of its left side that a process has, as indices of nodes.
type Portion = (usize, Vec<usize>);

/// The names that a rule file gives to derived rules.
pub(crate) type Names = HashMap<Portion, String>;

pub(crate) fn roots() -> Roots {
    Roots { sorts: vec![ACTIVATION, PROCESS], anchor: Some(GO) }
}

fn is_operator(head: &Head) -> bool {
    matches!(head, Head::Op(..) | Head::Exec(_))
}

fn portions(vocabulary: &Vocabulary, rule: &Rule) -> impl Iterator<Item = (Portion, PartialMatch)> {
    general_transitions(vocabulary.layout.types(), &rule.production, &roots()).into_iter().map(
        |part| {
            let origins = part.edges.iter().filter_map(|edge| rule.origin[edge.index()]);
            let operators = origins.filter(|&index| is_operator(&rule.left.nodes()[index].head));
            ((rule.declaration, operators.collect()), part)
        },
    )
}

/// Resolves the `name` declarations.
pub(crate) fn declared_names(
    file: &CalculusFile,
    vocabulary: &Vocabulary,
    rules: &[Rule],
) -> Result<Names, Diagnostic> {
    let mut names = Names::new();
    for decl in &file.names {
        let Some(rule) = rules.iter().find(|rule| *rule.name == *decl.rule.name) else {
            return Err(Diagnostic::new(
                decl.rule.span,
                format!("there is no rule `{}`", decl.rule.name),
            ));
        };
        if names.values().any(|name| **name == *decl.name.name) {
            let message = format!("two derived rules are named `{}`", decl.name.name);
            return Err(Diagnostic::new(decl.name.span, message));
        }
        let portion = (rule.declaration, locate(&file.rules[rule.declaration].left.term, decl)?);
        let place = decl.part.as_ref().map_or(decl.name.span, |part| part.span);
        if !portions(vocabulary, rule).any(|(other, _)| other == portion) {
            return Err(Diagnostic::new(
                place,
                "no context completes this part, so it gives no transition to name",
            ));
        }
        if let Some(short) = &decl.short {
            short::check(file, &file.rules[rule.declaration], &portion.1, short)?;
        }
        if let Some(earlier) = names.insert(portion, decl.name.name.to_string()) {
            return Err(Diagnostic::new(
                place,
                format!("this transition is named `{earlier}` already"),
            ));
        }
    }
    Ok(names)
}

/// The operators of `left` that a `name` declaration quotes. Variables tell alike ones apart.
fn locate(left: &Term, decl: &NameDecl) -> Result<Vec<usize>, Diagnostic> {
    let operators = |term| {
        Term::process(term).descendants().enumerate().filter(|(_, part)| is_operator(part.head()))
    };
    let Some(quoted) = &decl.part else {
        return Ok(operators(left).map(|(index, _)| index).collect());
    };
    let variable = |part: Part<'_>| {
        part.body().parts().map(Part::head).find(|head| matches!(head, Head::Var(..))).cloned()
    };
    let mut found = Vec::new();
    for (at, part) in operators(&quoted.term) {
        let fits = |(index, other): &(usize, Part<'_>)| {
            !found.contains(index)
                && other.head() == part.head()
                && variable(part).is_none_or(|v| variable(*other) == Some(v))
        };
        let missing =
            || fault(quoted, at, format!("the left side of `{}` has no such part", decl.rule.name));
        found.push(operators(left).find(fits).ok_or_else(missing)?.0);
    }
    found.sort_unstable();
    Ok(found)
}

fn capitalised(name: &str) -> String {
    let word = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    name.split(['_', '-']).map(word).collect()
}

/// A name in the paper's manner. With the rule `push`: `PushTau` if the process has the whole
/// redex, `Push` if it has the first prefix alone, `PushAmb` if a box too, and `CoPush` otherwise.
fn invent(signature: &Signature, rule: &Rule, present: &[usize]) -> String {
    let nodes = rule.left.nodes();
    let operator = |index: usize| match &nodes[index].head {
        Head::Op(name, _) => signature.operator(name),
        _ => None,
    };
    let all: Vec<usize> =
        (0..nodes.len()).filter(|&index| is_operator(&nodes[index].head)).collect();
    let acts = |&index: &usize| operator(index).is_none_or(|operator| operator.kind != Kind::Box);
    let actor = all.iter().copied().find(acts).unwrap_or(all[0]);
    let others = |skip: usize| {
        let others = present.iter().filter(|&&index| index != actor).skip(skip);
        others
            .filter_map(|&index| operator(index))
            .map(|op| capitalised(&op.name))
            .collect::<String>()
    };
    match capitalised(&rule.name) {
        stem if present == all => format!("{stem}Tau"),
        stem if present.contains(&actor) => format!("{stem}{}", others(0)),
        stem => format!("Co{stem}{}", others(1)),
    }
}

/// The minimal transitions of all rules: the silent ones first, then in the order of the file.
pub(crate) fn minimal(
    file: &CalculusFile,
    vocabulary: &Vocabulary,
    rules: &[Rule],
    declared: &Names,
) -> Vec<Minimal> {
    let (mut names, mut all) = (declared.clone(), Vec::new());
    let (mut taken, mut counts) =
        (HashSet::<String>::from_iter(names.values().cloned()), HashMap::new());
    for (at, rule) in rules.iter().enumerate() {
        let written = file.rules[rule.declaration].left.term.nodes();
        for (portion, part) in portions(vocabulary, rule) {
            let open = rule.length.is_some()
                && !portion.1.iter().any(|&index| takes_list(&written[index].head));
            if open && rule.length > Some(BORROWED_LIST) {
                continue;
            }
            if !names.contains_key(&portion) {
                let stem = invent(&file.signature, rule, &portion.1);
                let count = counts.entry(stem.clone()).or_insert(0);
                let mut numbered = std::iter::repeat_with(|| {
                    *count += 1;
                    if *count == 1 { stem.clone() } else { format!("{stem}{count}") }
                });
                let unused = numbered.find(|name| taken.insert(name.clone()));
                names.insert(portion.clone(), unused.unwrap_or_default());
            }
            all.push(Minimal { name: names[&portion].clone(), rule: at, part, open });
        }
    }
    all.sort_by_cached_key(|minimal| {
        let rule = &rules[minimal.rule];
        let listed = file.names.iter().position(|decl| *decl.name.name == *minimal.name);
        (!minimal.part.boundary.is_empty(), listed.unwrap_or(usize::MAX), rule.declaration)
    });
    all
}
