//! Just enough of a process to write one model in two notations.

#[derive(Clone)]
pub(crate) enum Part {
    Ambient(String, Vec<Part>),
    Prefix(Capability, String, Vec<Part>),
    /// Text that only ambigraph reads.
    Verbatim(String),
}

#[derive(Clone, Copy)]
pub(crate) enum Capability {
    In,
    Out,
    Open,
}

pub(crate) fn ambient(name: &str, body: impl IntoIterator<Item = Part>) -> Part {
    Part::Ambient(name.into(), body.into_iter().collect())
}

/// Some capabilities, one after the other, and then a process.
pub(crate) fn path(
    steps: &[(Capability, &str)],
    next: impl IntoIterator<Item = Part>,
) -> Vec<Part> {
    let prefix = |next, &(capability, name): &(Capability, &str)| {
        vec![Part::Prefix(capability, name.into(), next)]
    };
    steps.iter().rfold(next.into_iter().collect(), prefix)
}

pub(crate) fn ours(parts: &[Part]) -> String {
    let part = |part: &Part| match part {
        Part::Ambient(name, body) => format!("{name}[{}]", ours(body)),
        Part::Prefix(capability, name, next) => {
            let head = format!("{} {name}", ["in", "out", "open"][*capability as usize]);
            match next.len() {
                0 => head,
                1 => format!("{head}.{}", ours(next)),
                _ => format!("{head}.({})", ours(next)),
            }
        }
        Part::Verbatim(text) => text.clone(),
    };
    parts.iter().map(part).collect::<Vec<_>>().join(" | ")
}

/// The term for `ambients.maude`, if there is one.
pub(crate) fn maude(parts: &[Part]) -> Option<String> {
    let part = |part: &Part| match part {
        Part::Ambient(name, body) => Some(format!("amb('{name}, {})", maude(body)?)),
        Part::Prefix(capability, name, next) => Some(format!(
            "{}('{name}, {})",
            ["enter", "exit", "dissolve"][*capability as usize],
            maude(next)?
        )),
        Part::Verbatim(_) => None,
    };
    let parts: Vec<_> = parts.iter().map(part).collect::<Option<_>>()?;
    Some(if parts.is_empty() { "nil".into() } else { parts.join(" | ") })
}
