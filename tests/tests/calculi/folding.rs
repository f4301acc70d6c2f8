//! Random recursive definitions. Parts of a process are folded into definitions, so that it keeps
//! its redexes, and calls below their prefixes then close cycles.
//!
//! Only the parser makes calls. So a call is a variable here, until its text replaces it.

use ambigraph_syntax::{Head, Kind, Name, Part, Process, Replication, Term, print};

use crate::processes::{Random, names};

const MOST_DEFINITIONS: usize = 4;

#[derive(Clone)]
struct Definition {
    /// The capitalised ones take processes.
    params: Vec<Name>,
    body: Term,
    is_summand: bool,
}

#[derive(Clone)]
struct Place {
    /// The names and process variables that may be used here.
    scope: Vec<Name>,
    in_sum: bool,
    /// Whether any definition may be called here.
    guarded: bool,
    /// The definition whose body this is in.
    owner: Option<usize>,
}

struct Folder<'a, 'b> {
    random: &'a mut Random<'b>,
    definitions: Vec<Definition>,
    /// The text of each call.
    calls: Vec<String>,
}

/// The text of some definitions, and of a process like `process` that calls them.
pub(crate) fn folded(random: &mut Random<'_>, process: &Term) -> String {
    let mut folder = Folder { random, definitions: Vec::new(), calls: Vec::new() };
    let top = Place { scope: names(&["a", "b", "c"]), in_sum: false, guarded: false, owner: None };
    let process = folder.fold(process.process(), &top);
    let mut text = String::new();
    for (number, Definition { params, body, is_summand }) in
        folder.definitions.clone().into_iter().enumerate()
    {
        let scope = [top.scope.as_slice(), &params].concat();
        let place = Place { scope, in_sum: is_summand, guarded: false, owner: Some(number) };
        let body = folder.recur(body.process(), &place);
        let head = call_text(number, params.iter().map(Name::to_string).collect());
        text += &format!("let {head} = {};\n", folder.text(&body));
    }
    let process = folder.recur(process.process(), &top);
    text + &folder.text(&process)
}

fn call_text(number: usize, args: Vec<String>) -> String {
    if args.is_empty() { format!("D{number}") } else { format!("D{number}({})", args.join(", ")) }
}

/// The parts of `process`, with each sum taken apart.
fn summands(process: &Term) -> Term {
    let parts = process.parts().map(|part| match part.head() {
        Head::Sum => part.body().to_term(),
        _ => part.process().to_term(),
    });
    parts.collect()
}

impl Folder<'_, '_> {
    fn text(&self, term: &Term) -> String {
        let printed = print(self.random.signature, term);
        let calls = self.calls.iter().enumerate();
        calls.fold(printed, |text, (number, call)| text.replace(&format!("Call{number}_"), call))
    }

    fn stand_in(&mut self, text: String) -> Term {
        self.calls.push(text);
        Term::variable(&format!("Call{}_", self.calls.len() - 1))
    }

    /// `part` with `change` made to its body and to each process that it quotes.
    fn below(
        &mut self,
        part: Part<'_>,
        place: &Place,
        change: fn(&mut Self, Process<'_>, &Place) -> Term,
    ) -> Term {
        let (signature, head) = (self.random.signature, part.head());
        let quoted = Place { in_sum: false, guarded: true, ..place.clone() };
        let arguments = part.arguments().map(|argument| match argument.head() {
            Head::Quote => Term::node(Head::Quote, change(self, argument.children(), &quoted)),
            _ => argument.process().to_term(),
        });
        let arguments: Term = arguments.collect();
        let is_prefix = signature.is_prefix(head);
        let inside = Place {
            scope: place.scope.iter().chain(head.binders()).cloned().collect(),
            in_sum: *head == Head::Sum || place.in_sum && !is_prefix,
            guarded: place.guarded || is_prefix,
            owner: place.owner,
        };
        let is_leaf = matches!(head, Head::Var(..) | Head::Bound(_))
            || signature.kind(head) == Some(Kind::Atom);
        // What is replicated stays one component, for which both sides decide congruence.
        let is_fixed = *head == Head::Bang
            && (signature.replication == Replication::Guarded || self.random.chance(70));
        let body = match is_leaf || is_fixed {
            true => part.body().to_term(),
            false => change(self, part.body(), &inside),
        };
        Term::node(
            head.clone(),
            arguments.par(if *head == Head::Sum { summands(&body) } else { body }),
        )
    }

    fn fold(&mut self, process: Process<'_>, place: &Place) -> Term {
        let mut parts = Term::nil();
        for part in process.parts() {
            let has_room = self.definitions.len() < MOST_DEFINITIONS;
            let percent = if place.guarded { 25 } else { 45 };
            let folds = has_room && !matches!(part.head(), Head::Bound(_));
            parts = parts.par(match folds && self.random.chance(percent) {
                true => self.define(part, place),
                false => self.below(part, place, Self::fold),
            });
        }
        parts
    }

    /// Makes `part` the body of a definition, and gives a call of that.
    fn define(&mut self, part: Part<'_>, place: &Place) -> Term {
        let (number, is_summand) =
            (self.definitions.len(), place.in_sum || *part.head() == Head::Sum);
        self.definitions.push(Definition { params: Vec::new(), body: Term::nil(), is_summand });
        let mut body = part.process().to_term();
        let mut params: Vec<_> = body.free_names().into_iter().collect();
        params.retain(|name| name.is_capitalised() || self.random.chance(50));
        let mut args: Vec<_> = params.iter().map(Name::to_string).collect();

        let (variable, mut inside) = (Name::from(format!("Y{number}")), place.clone());
        inside.scope.retain(|name| !name.is_capitalised() || params.contains(name));
        let used = Term::node(Head::Bound(variable.clone()), Term::nil());
        let is_prefix = self.random.signature.is_prefix(part.head());
        let takes_process = (is_prefix || !is_summand) && self.random.chance(25);
        if takes_process && is_prefix {
            body = Term::node(part.head().clone(), part.children().to_term().par(used.clone()));
        }
        if takes_process {
            args.push(self.process_argument(place));
            params.push(variable.clone());
            inside.scope.push(variable);
        }
        body = self.below(body.process().descendant(0), &inside, Self::fold);
        if takes_process && !is_prefix {
            body = body.par(used);
        }
        if is_prefix && self.random.signature.choice {
            body = Term::node(Head::Sum, body);
        }
        self.definitions[number] = Definition { params, body, is_summand };
        self.stand_in(call_text(number, args))
    }

    /// `process` with more calls where they are guarded, and with summands that are no prefixes.
    fn recur(&mut self, process: Process<'_>, place: &Place) -> Term {
        let mut parts = Term::nil();
        for part in process.parts() {
            let part = self.below(part, place, Self::recur);
            let percent = if place.in_sum { 10 } else { 0 };
            parts = parts.par(self.random.restricted(part, &place.scope, percent));
        }
        let percent = if place.owner.is_some() && !place.in_sum { 55 } else { 15 };
        if !place.guarded || self.definitions.is_empty() || !self.random.chance(percent) {
            return parts;
        }
        let any = self.random.rng.usize(..self.definitions.len());
        let callee = place.owner.filter(|_| self.random.chance(70)).unwrap_or(any);
        if !place.in_sum {
            return parts.par(self.call(callee, place));
        }
        let summand = match self.definitions[callee].is_summand {
            true => self.call(callee, place),
            false => self.stand_in("0".into()),
        };
        Term::node(Head::Sum, summands(&parts).par(summand))
    }

    fn call(&mut self, callee: usize, place: &Place) -> Term {
        let args = self.definitions[callee].params.clone().into_iter().map(|param| {
            if param.is_capitalised() {
                return self.process_argument(place);
            }
            let capability = self.random.operator(|op| op.capability);
            match capability.filter(|_| self.random.chance(15)) {
                Some(capability) => {
                    let (head, _) = self.random.head(capability, &mut place.scope.clone(), "v");
                    self.text(&Term::node(head, Term::nil())).trim_end_matches(".0").to_owned()
                }
                None => self.random.name(&place.scope).to_string(),
            }
        });
        let text = call_text(callee, args.collect());
        self.stand_in(text)
    }

    fn process_argument(&mut self, place: &Place) -> String {
        let mut process = self.random.noise(&place.scope, 1);
        let plain = place.owner.filter(|&it| self.definitions[it].params.is_empty());
        if let Some(callee) = plain.filter(|_| self.random.chance(30)) {
            process = process.par(self.call(callee, place));
        }
        self.text(&process)
    }
}
