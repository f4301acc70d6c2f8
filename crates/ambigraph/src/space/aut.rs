//! The Aldebaran format, which has neither comments nor anything on states.

use std::collections::HashMap;
use std::io::{self, Write};

use crate::StateSpace;

/// CADP reads no longer label.
const MAX_LABEL: usize = 5000;

impl StateSpace<'_> {
    /// A barb is a loop, and so is the mark on a state whose steps are missing, which would
    /// otherwise pass for a deadlock.
    pub(super) fn aut(&self, out: &mut dyn Write) -> io::Result<()> {
        let loops = || {
            let barbs =
                (0..if self.writes_barbs { self.states() as u32 } else { 0 }).flat_map(|at| {
                    self.barbs(at).into_iter().flatten().map(move |it| (at, format!("barb({it})")))
                });
            barbs.chain(self.open().map(|at| (at, format!("incomplete({})", self.stop().name()))))
        };
        let lines = self.transitions() + loops().count() as u64;
        writeln!(out, "des (0, {lines}, {})", self.states())?;
        let mut written = HashMap::new();
        for (source, label, target) in self.labelled_edges() {
            let number = written.len();
            let label = match (self.is_labelled(), self.writes_barbs) {
                (true, _) => written.entry(label).or_insert_with(|| portable(label, number)),
                (_, true) => "tau",
                // Names have no quotes in them, so they need no escapes.
                _ => label,
            };
            writeln!(out, "({source}, \"{label}\", {target})")?;
        }
        loops().try_for_each(|(state, label)| writeln!(out, "({state}, \"{label}\", {state})"))
    }
}

/// A label as other tools read it whole: in ASCII, and with each `|` in parentheses, as mCRL2 would
/// split it there. One that is cut short ends in its `number`, so different labels stay different.
fn portable(label: &str, number: usize) -> String {
    let is_split = label.contains('|');
    let (mut text, mut depth) = (String::from(if is_split { "context(" } else { "" }), 0);
    let mut letters = label.chars();
    let end = format!("...#{number}");
    // Room is left for one more escape, and to close what is open.
    while text.len() + depth + end.len() + 12 < MAX_LABEL
        && let Some(letter) = letters.next()
    {
        let is_stray = letter == ')' && depth == 0;
        match letter {
            '(' => depth += 1,
            ')' if !is_stray => depth -= 1,
            _ => {}
        }
        match letter {
            ' '..='~' if !is_stray && !"%\"\\".contains(letter) => text.push(letter),
            _ => text += &format!("%{{{:x}}}", u32::from(letter)),
        }
    }
    text.extend(letters.next().map(|_| end));
    text + &")".repeat(depth + usize::from(is_split))
}

#[cfg(test)]
mod tests {
    use super::{MAX_LABEL, portable};

    #[test]
    fn labels_are_ascii_short_and_in_one_piece() {
        assert_eq!(portable("a<b, new n1>", 0), "a<b, new n1>");
        assert_eq!(portable("- | é[X1] ) | 5%", 0), "context(- | %{e9}[X1] %{29} | 5%{25})");
        let [one, two] = [1, 2].map(|number| portable(&"(λ|".repeat(3000), number));
        assert!(one != two && one.len() <= MAX_LABEL && one.is_ascii());
        assert_eq!(one.matches('(').count(), one.matches(')').count());
    }
}
