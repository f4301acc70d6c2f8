//! All that one case drew, and its text for `CHOICES`.

use std::collections::BTreeMap;

/// A generator's seed, and the greatest number that its first draw could give.
///
/// A case may start a generator twice to get the same value twice, so generators are not told apart
/// by their order. It may also give one seed to two kinds of generator, whose first draws differ.
pub(crate) type Source = (u64, u64);

/// The numbers that each generator drew, each counted from the start of its range.
pub(crate) type Choices = BTreeMap<Source, Vec<u64>>;

pub(crate) fn count(choices: &Choices) -> usize {
    choices.values().map(Vec::len).sum()
}

/// As in `17.4:2,0,1/18.99:5`, which no shell needs quoted.
pub(crate) fn print(choices: &Choices) -> String {
    let one = |((seed, first), numbers): (&Source, &Vec<u64>)| {
        let numbers: Vec<_> = numbers.iter().map(u64::to_string).collect();
        format!("{seed}.{first}:{}", numbers.join(","))
    };
    choices.iter().map(one).collect::<Vec<_>>().join("/")
}

pub(crate) fn parse(text: &str) -> Option<Choices> {
    let one = |text: &str| {
        let numbers: Vec<u64> =
            text.split(['.', ':', ',']).map(|n| n.parse().ok()).collect::<Option<_>>()?;
        let ([seed, first], rest) = numbers.split_first_chunk()?;
        Some(((*seed, *first), rest.to_vec()))
    };
    text.split_terminator('/').map(one).collect()
}
