//! Large processes with few transitions, on which the time should grow as the text does.

/// A way for a process to be large.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Shape {
    /// Ambients within ambients
    DeepAmbients,
    /// Prefix after prefix
    DeepPrefixes,
    /// Siblings with different names
    Wide,
    /// Siblings that are all the same
    WideAlike,
    /// Siblings with a private name each
    PrivateAlike,
    /// Siblings that each hold the private name of the next, in a cycle
    PrivateCycle,
    /// Replications with different names, each beside a spare copy of its body
    Servers,
    /// One message, for a variable with many uses
    Broadcast,
}

impl Shape {
    /// The shape's name, as in `deep-ambients`.
    pub fn name(self) -> String {
        clap::ValueEnum::to_possible_value(&self).expect("none is hidden").get_name().into()
    }

    /// Two congruent spellings of a process with about this many edges.
    pub fn processes(self, edges: usize) -> [String; 2] {
        [("a", false), ("b", true)].map(|(stem, reversed)| {
            let list = |count: usize, separator: &str, item: &dyn Fn(usize) -> String| {
                let items = (0..count).map(|i| item(if reversed { count - 1 - i } else { i }));
                items.collect::<Vec<_>>().join(separator)
            };
            let private = |count, part: &dyn Fn(usize) -> String| {
                format!(
                    "(new {})({})",
                    list(count, ", ", &|i| format!("{stem}{i}")),
                    list(count, " | ", part)
                )
            };
            let half = edges / 2;
            let large = match self {
                Shape::DeepAmbients => "a[".repeat(edges) + &"]".repeat(edges),
                Shape::DeepPrefixes => "open w.".repeat(edges) + "0",
                // Within a second ambient the siblings have no labels, each of which would repeat them all.
                Shape::Wide => format!("v[{}]", list(edges, " | ", &|i| format!("a{i}[]"))),
                Shape::WideAlike => list(edges, " | ", &|_| "w[]".into()),
                Shape::PrivateAlike => private(edges, &|i| format!("{stem}{i}[]")),
                Shape::PrivateCycle => {
                    private(half, &|i| format!("{stem}{i}[{stem}{}[]]", (i + 1) % half))
                }
                Shape::Servers => {
                    format!("v[{}]", list(edges / 3, " | ", &|i| format!("!open a{i} | open a{i}")))
                }
                Shape::Broadcast => {
                    format!("v[<in a> | (x).({})]", list(half, " | ", &|i| format!("x.c{i}[]")))
                }
            };
            if reversed {
                format!("open w | w[] | {large}")
            } else {
                format!("{large} | w[] | open w")
            }
        })
    }
}
