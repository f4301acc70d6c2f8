//! CCS systems with their specifications, which grow with a number k.

/// A family of systems. Each defines `Impl` and `Spec`, which are weakly bisimilar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum System {
    /// Milner's ring of k cyclers, against a cycle of k actions: 3k·2^(k-1) + 1 states
    Scheduler,
    /// k linked cells, against a counter: 2^k states
    Buffer,
}

impl System {
    /// The family's name, in lower case.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The definitions for size `k`, which is at least 2.
    pub fn definitions(self, k: usize) -> String {
        let each = |range: std::ops::Range<usize>, item: &dyn Fn(usize) -> String, between| {
            Vec::from_iter(range.map(item)).join(between)
        };
        match self {
            System::Scheduler => {
                let cycler = |i| {
                    let pass = format!("'c{}", (i + 1) % k);
                    format!("let C{i} = c{i}.a{i}.(tau.{pass}.C{i} + {pass}.tau.C{i});")
                };
                let links = each(0..k, &|i| format!("c{i}"), ", ");
                let ring = each(0..k, &|i| format!("C{i}"), " | ");
                let (cyclers, cycle) =
                    (each(0..k, &cycler, "\n"), each(0..k, &|i| format!("a{i}"), "."));
                format!(
                    "{cyclers}\nlet Impl = (new {links})('c0 | {ring});\nlet Spec = {cycle}.Spec;\n"
                )
            }
            System::Buffer => {
                let port = |i| match i {
                    0 => "put".into(),
                    i if i == k => "get".into(),
                    i => format!("m{i}"),
                };
                let cells = each(0..k, &|i| format!("Cell({}, {})", port(i), port(i + 1)), " | ");
                let holding = |i| format!("let S{i} = put.S{} + 'get.S{};", i + 1, i - 1);
                let (links, counter) = (each(1..k, &port, ", "), each(1..k, &holding, "\n"));
                format!(
                    "let Cell(i, o) = i.'o.Cell(i, o);\nlet Impl = (new {links})({cells});\n\
                     let S0 = put.S1;\n{counter}\nlet S{k} = 'get.S{};\nlet Spec = S0;\n",
                    k - 1
                )
            }
        }
    }
}
