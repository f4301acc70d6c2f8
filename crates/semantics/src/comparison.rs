//! Two lists of transitions, side by side. Nothing here depends on a calculus.

use std::collections::BTreeMap;

/// One transition, as it is printed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Line {
    /// The rule that gives it.
    pub rule: String,
    /// Its label.
    pub label: String,
    /// Its target.
    pub target: String,
}

impl Line {
    /// Prints the three fields.
    pub fn new(rule: impl ToString, label: impl ToString, target: impl ToString) -> Line {
        Line { rule: rule.to_string(), label: label.to_string(), target: target.to_string() }
    }
}

/// One row of a comparison.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Row {
    /// A derived transition, and a paper's that stands for it.
    Matched(Line, Line),
    /// A derived transition that the paper should have, and lacks.
    OnlyDerived(Line),
    /// A paper's transition that stands for one that was not derived.
    OnlyPaper(Line),
    /// A paper's transition that stands for no derived one, by design.
    NoCounterpart(Line),
}

/// A derived LTS beside a paper's, for one process.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// The derived transitions in their order, then what is left of the paper's.
    pub rows: Vec<Row>,
    /// Whether the two correspond, or `None` if that rests on a congruence that is not decided.
    pub agree: Option<bool>,
}

impl Comparison {
    /// Matches transitions by key. Each of the paper's has the keys of those that it stands for.
    /// `exact` tells whether a key is known to differ from all others by more than its form.
    pub fn new<K: Ord>(
        derived: &[(Line, K)],
        paper: &[(Line, Vec<K>)],
        exact: impl Fn(&K) -> bool,
    ) -> Comparison {
        // For each key, the paper's lines and whether it was derived.
        let mut by_key: BTreeMap<&K, (Vec<&Line>, bool)> = BTreeMap::new();
        for (line, keys) in paper {
            keys.iter().for_each(|key| by_key.entry(key).or_default().0.push(line));
        }
        let mut rows = Vec::new();
        for (ours, key) in derived {
            let (theirs, was_derived) = by_key.entry(key).or_default();
            *was_derived = true;
            theirs.dedup();
            rows.extend(theirs.is_empty().then(|| Row::OnlyDerived(ours.clone())));
            rows.extend(theirs.iter().map(|&line| Row::Matched(ours.clone(), line.clone())));
        }
        let missed = paper.iter().filter(|(_, keys)| keys.iter().any(|key| !by_key[key].1));
        rows.extend(missed.map(|(line, _)| Row::OnlyPaper(line.clone())));
        let agree = rows.iter().all(|row| matches!(row, Row::Matched(..)));
        let apart = paper.iter().filter(|(_, keys)| keys.is_empty());
        rows.extend(apart.map(|(line, _)| Row::NoCounterpart(line.clone())));
        let decided = agree || by_key.keys().all(|key| exact(key));
        Comparison { rows, agree: decided.then_some(agree) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(label: &str) -> Line {
        Line::new("rule", label, "0")
    }

    #[test]
    fn a_transition_on_one_side_only_is_a_mismatch() {
        let derived = [(line("a"), 1), (line("b"), 2)];
        let paper = [(line("A"), vec![1]), (line("C"), vec![3]), (line("D"), vec![])];
        let comparison = Comparison::new(&derived, &paper, |_| true);
        let rows = [
            Row::Matched(line("a"), line("A")),
            Row::OnlyDerived(line("b")),
            Row::OnlyPaper(line("C")),
            Row::NoCounterpart(line("D")),
        ];
        assert_eq!((comparison.rows, comparison.agree), (rows.to_vec(), Some(false)));
        assert_eq!(Comparison::new(&derived, &paper, |key| *key != 3).agree, None);
    }

    #[test]
    fn what_has_no_counterpart_is_no_mismatch() {
        let paper = [(line("A"), vec![1]), (line("D"), vec![])];
        assert_eq!(Comparison::new(&[(line("a"), 1)], &paper, |_| false).agree, Some(true));
    }
}
