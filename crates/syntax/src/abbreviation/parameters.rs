//! Which parameters take a process: the capitalised ones that stand only where a process belongs.
//!
//! In `let Guard(Key, Body) = open Key.Body; let Twice(K, B) = Guard(K, B) | Guard(K, B);` the
//! parameter `Key` takes a name and `Body` a process, and so do `K` and `B`, which are passed on.

use hashbrown::{HashMap, HashSet};

use super::Abbreviations;
use crate::{
    Head, Name, Node, Param, Process,
    walk::{Scope, Visit, Walk},
};

/// A definition, and one of its capitalised parameters.
type Parameter = (Name, Name);

/// What the text shows of the capitalised parameters.
#[derive(Default)]
struct Evidence {
    names: Vec<Parameter>,
    processes: Vec<Parameter>,
    /// Each parameter that is an argument by itself, and the parameter that takes it.
    passed: Vec<(Parameter, Parameter)>,
}

impl Abbreviations {
    /// Whether some parameter may yet take a name or a process.
    pub(crate) fn has_open_parameters(&self) -> bool {
        self.headers.values().flatten().any(|(_, takes)| takes.is_none())
    }

    /// The parameters of `name` that take a process.
    pub(crate) fn process_parameters(&self, name: &Name) -> Vec<Name> {
        let all = self.parameters(name).iter().filter(|(_, takes)| *takes == Some(Param::Process));
        all.map(|(name, _)| name.clone()).collect()
    }

    /// The same headers, with no parameter left open, for a second reading of the text.
    pub(crate) fn sort_parameters(mut self, nodes: &[Node]) -> Abbreviations {
        let Evidence { names, processes, passed } = self.evidence(nodes);
        let names = spread(names, passed.iter().map(|(from, to)| (to, from)));
        let open = passed.iter().filter(|(from, to)| !names.contains(from) && !names.contains(to));
        let processes = spread(processes, open.flat_map(|(from, to)| [(from, to), (to, from)]));
        for (name, params) in &mut self.headers {
            for (param, takes) in params {
                let key = (name.clone(), param.clone());
                let is_process = processes.contains(&key) && !names.contains(&key);
                takes.get_or_insert(if is_process { Param::Process } else { Param::Name });
            }
        }
        Abbreviations { definitions: HashMap::new(), start: 0, ..self }
    }

    fn evidence(&self, nodes: &[Node]) -> Evidence {
        let (mut found, mut scope) = (Evidence::default(), Scope::<Option<Parameter>>::default());
        // The nodes that are a whole argument for a capitalised parameter.
        let mut arguments = HashMap::new();
        for (owner, params, body) in self.bodies(nodes.len()) {
            let own = |param: &Name| Some((owner?.clone(), param.clone()));
            scope.enter(
                params.iter().map(|it| (it.clone(), own(it).filter(|_| it.is_capitalised()))),
            );
            for visit in Walk::within(nodes, body) {
                let at = match visit {
                    Visit::Enter(at) => at,
                    Visit::Body(at) => {
                        scope.enter(nodes[at].head.binders().map(|name| (name.clone(), None)));
                        continue;
                    }
                    Visit::Leave(_) => {
                        scope.leave();
                        continue;
                    }
                };
                let (part, meant) =
                    (Process::of(nodes).descendant(at), |it| scope.get(it)?.clone());
                let used = part.head().uses().filter_map(|name| meant(name));
                match arguments.remove(&at) {
                    Some(taker) => found.passed.extend(used.zip([taker])),
                    None => found.names.extend(used),
                }
                let Head::Var(callee, formals) = part.head() else { continue };
                found.processes.extend(meant(callee).filter(|_| nodes[at].below == 0));
                for (formal, argument) in formals.iter().zip(part.arguments()) {
                    let taker = (callee.clone(), formal.clone());
                    if *argument.head() == Head::Quote {
                        found.processes.push(taker);
                    } else if formal.is_capitalised() && argument.children().as_name().is_some() {
                        arguments.extend(
                            nodes.element_offset(&argument.children().nodes()[0]).zip(Some(taker)),
                        );
                    }
                }
            }
            scope.leave();
        }
        found
    }
}

/// All that `edges` lead to from `seeds`.
fn spread<'a>(
    mut seeds: Vec<Parameter>,
    edges: impl Iterator<Item = (&'a Parameter, &'a Parameter)>,
) -> HashSet<Parameter> {
    let (mut next, mut reached) = (HashMap::<_, Vec<_>>::new(), HashSet::new());
    edges.for_each(|(from, to)| next.entry(from).or_default().push(to.clone()));
    while let Some(seed) = seeds.pop() {
        seeds.extend(next.get_mut(&seed).map(std::mem::take).unwrap_or_default());
        reached.insert(seed);
    }
    reached
}
