//! Definitions and their uses.
//!
//! Until it is expanded, a use is a variable with a pending substitution: `Cell(m, n){k/a}` is read
//! as `Cell{m/i, n/o, k/a}`. One with no name and a body is `(P){k/a}`.

use super::{Parser, Task};
use crate::{
    Diagnostic, Head, Name, Node, Param, Part, Process, Replication,
    abbreviation::{Abbreviation, wrong_count},
    cursor::Cursor,
    diagnostic::quote,
    walk::{Scope, Visit, Walk},
};

impl<'a> Parser<'a> {
    /// `Name(a, b) = P;`, after its `let`.
    pub(super) fn definition(&mut self) -> Result<(), Diagnostic> {
        let span = self.cursor.span();
        let name = self.notations.expect_name(&mut self.cursor)?;
        let params = self.cursor.arguments(|cursor| self.notations.expect_name(cursor))?;
        let params = params.unwrap_or_default();
        self.cursor.expect('=')?;
        let (start, first) = (self.out.nodes.len(), self.cursor);
        self.process(&self.abbreviations.process_parameters(&name))?;
        let has_zero =
            (first.at..self.cursor.at).any(|at| self.cursor.back(self.cursor.at - at).is_zero());
        if !self.cursor.eat(';') {
            return Err(self.unexpected("`;`".into()));
        }
        self.replicate(start, &name, &params)?;
        let body = start..self.out.nodes.len();
        self.abbreviations.define(name, Abbreviation { span, params, body, has_zero })
    }

    /// Reads `let P = Q | P` as `let P = !Q`. The body starts at node `start`.
    fn replicate(&mut self, start: usize, name: &Name, params: &[Name]) -> Result<(), Diagnostic> {
        let nodes = &self.out.nodes;
        let is_itself = |part: &Part| {
            let word = |it: Process| matches!(it.nodes(), [only] if only.head.variable().is_none());
            let passed = part.children().nodes().iter().flat_map(|node| node.head.uses());
            matches!(part.head(), Head::Var(callee, formals) if callee == name && formals == params)
                && part.body().is_nil()
                && part.messages().all(word)
                && passed.eq(params)
        };
        let calls: Vec<_> = Process::of(&nodes[start..]).parts().filter(is_itself).collect();
        let [call] = calls[..] else { return Ok(()) };
        let call = call.process().nodes();
        let at = nodes.element_offset(&call[0]).unwrap_or(start);
        let (call, span) = (at..at + call.len(), self.spans[at]);
        if call.len() == nodes.len() - start {
            return Ok(());
        }
        if self.notations.signature.replication == Replication::None {
            let reason = "calls itself beside its body, and this calculus has no replication";
            return Err(Diagnostic::new(span, format!("{} {reason}", quote(name))));
        }
        self.out.nodes.drain(call.clone());
        self.spans.drain(call);
        let below = self.out.nodes.len() - start;
        self.out.nodes.insert(start, Node { head: Head::Bang, below });
        self.spans.insert(start, span);
        Ok(())
    }

    /// Turns the variables from node `start` on into [`Head::Bound`], where they are `parameters`
    /// or a prefix binds them.
    pub(super) fn bind_variables(
        &mut self,
        start: usize,
        parameters: &[Name],
    ) -> Result<(), Diagnostic> {
        if parameters.is_empty() && !self.notations.has_processes {
            return Ok(());
        }
        let (nodes, mut scope, mut bound) = (&self.out.nodes, Scope::default(), Vec::new());
        scope.enter(parameters.iter().map(|name| (name.clone(), ())));
        for visit in Walk::within(nodes, start..nodes.len()) {
            match visit {
                Visit::Enter(at) => {
                    let variable = nodes[at].head.variable().filter(|it| scope.get(it).is_some());
                    bound.extend(variable.map(|name| (at, name.clone())));
                }
                Visit::Body(at) => {
                    let binds =
                        |name: &&Name| self.notations.has_processes && name.is_capitalised();
                    scope.enter(nodes[at].head.inputs().filter(binds).map(|x| (x.clone(), ())));
                }
                Visit::Leave(_) => scope.leave(),
            }
        }
        for (at, name) in bound {
            if self.out.nodes[at].below > 0 {
                let reason = "is a bound process, which takes no argument and no substitution";
                return Err(Diagnostic::new(self.spans[at], format!("{} {reason}", quote(&name))));
            }
            self.out.nodes[at].head = Head::Bound(name);
        }
        Ok(())
    }

    /// `Name`, `Name(a, P)` or `Name{m/a}`, and `.P` if it is a path.
    pub(super) fn call(&mut self, word: &Name) -> Result<(), Diagnostic> {
        let start = self.cursor;
        self.cursor.at += 1;
        let after = self.cursor.past_group().filter(|_| self.cursor.is('('));
        let mut at = std::mem::replace(&mut self.cursor, after.unwrap_or(start.next()));
        let node = self.open(Head::Var(word.clone(), Vec::new()), start)?;
        self.then([Task::Substitution(node), Task::Continuation]);
        if at.eat('(') && !at.eat(')') {
            self.then([Task::Argument(node, 0)]);
        } else if at.at > start.at + 1 || at.is('{') {
            self.count_arguments(node, 0)?;
        }
        self.cursor = at;
        Ok(())
    }

    /// The name and the parameters of what is called at `node`.
    fn callee(&self, node: usize) -> (&Name, &[(Name, Option<Param>)]) {
        let name = self.out.nodes[node].head.variable().expect("a call is held as a variable");
        (name, self.abbreviations.parameters(name))
    }

    fn count_arguments(&self, node: usize, given: usize) -> Result<(), Diagnostic> {
        let (name, params) = self.callee(node);
        let wrong = || wrong_count(self.spans[node], name, params.len(), given);
        if given == params.len() { Ok(()) } else { Err(wrong()) }
    }

    pub(super) fn argument(&mut self, node: usize, number: usize) -> Result<(), Diagnostic> {
        let (name, takes) = self.callee(node).1.get(number).cloned().unwrap_or(("".into(), None));
        if let Head::Var(_, formals) = &mut self.out.nodes[node].head {
            formals.push(name);
        }
        let mut after = self.cursor;
        let is_word = self.notations.name(&mut after).is_some() && after.is_any(",)");
        let is_process = takes.map_or(!is_word, |takes| takes == Param::Process);
        let value = if is_process { Task::Quote } else { Task::Message(None) };
        if self.cursor.is_any(",)") {
            return Err(self.cursor.expected("an argument"));
        }
        self.then([value, Task::MoreArguments(node, number)]);
        Ok(())
    }

    pub(super) fn more_arguments(&mut self, node: usize, number: usize) -> Result<(), Diagnostic> {
        if self.cursor.eat(',') {
            self.then([Task::Argument(node, number + 1)]);
            return Ok(());
        }
        if self.cursor.eat(')') {
            return self.count_arguments(node, number + 1);
        }
        let mut error = self.cursor.expected("`,` or `)`");
        if let Some((name, Some(Param::Name))) = self.callee(node).1.get(number) {
            let how = "one that takes a process is capitalised, and stands where processes do";
            error.message += &format!(": the parameter {} takes a name; {how}", quote(name));
        }
        Err(error)
    }

    /// `(P){m/a}`, given its brace. The substitution is read first, as a node's arguments come first.
    pub(super) fn substituted_group(&mut self, brace: Cursor<'a>) -> Result<(), Diagnostic> {
        let start = self.cursor;
        let end = brace.past_group().ok_or_else(|| brace.error("this brace is never closed"))?;
        let node = self.open(Head::Var("".into(), Vec::new()), start)?;
        self.then([Task::Seek(end.at)]);
        self.group('(', Task::Parallel);
        self.then([Task::Seek(brace.at), Task::Substitution(node), Task::Seek(start.at + 1)]);
        Ok(())
    }
}
