//! The two-level syntax of Tables I and IX.

use crate::ambients::{Message, Name, Process, Refusal, Step, fragment::refuse};

/// Refuses what is not a closed system.
pub fn check_system(process: &Process) -> Result<(), Refusal> {
    refuse(
        "Merro and Zappa Nardelli's LTS covers systems, which have only ambients at the top level",
        top_level(process).into_iter(),
        |term| term.as_ambient().is_none(),
    )?;
    check_process(process)
}

/// Refuses what is not a closed process.
pub(super) fn check_process(process: &Process) -> Result<(), Refusal> {
    refuse("Merro and Zappa Nardelli replicate only prefixes", process.subterms(), |term| {
        let Process::Bang(body) = term else { return false };
        !matches!(**body, Process::Action(..) | Process::Input(..))
    })?;
    let process = process.refreshed();
    let variables = process.subterms().filter_map(|term| match term {
        Process::Input(x, _) => Some(x),
        _ => None,
    });
    let variables: Vec<&Name> = variables.collect();
    let is_name = |message: &Message| message.as_name().is_some_and(|n| !variables.contains(&n));
    let is_expression = |message: &Message| {
        message.0.iter().all(|step| match step {
            Step::Name(x) => variables.contains(&x),
            Step::Can(_, target) => is_name(target),
        })
    };
    let fragment = "Merro and Zappa Nardelli send only capabilities, and never use one as a name";
    refuse(fragment, process.subterms(), |term| match term {
        Process::Amb(name, _) => !is_name(name),
        Process::Action(message, _) | Process::Output(message) => !is_expression(message),
        _ => false,
    })
}

fn top_level(process: &Process) -> Vec<&Process> {
    match process {
        Process::Par(_) | Process::New(..) => {
            process.children().iter().flat_map(top_level).collect()
        }
        part => vec![part],
    }
}
