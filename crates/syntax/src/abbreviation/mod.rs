//! `let` definitions. One that lies on no cycle is expanded as on paper: a binder around a use
//! binds the names of the body, but no binder in the body captures an argument. The others become
//! [`Definitions`].

mod expand;
mod parameters;
mod path;

use std::{ops::Range, sync::Arc};

use hashbrown::{HashMap, HashSet};
use petgraph::{algo::kosaraju_scc, graph::DiGraph};

use crate::{
    Builder, Definitions, Diagnostic, Head, Name, Node, Param, Signature, Span, Term,
    cursor::Cursor,
    diagnostic::{count, quote},
    recursion::{Equation, check_guards},
    shape::{Shapes, learn_shapes},
    walk::{Scope, Visit, Walk},
};

use expand::Expander;
pub(crate) use path::no_path;

/// A definition as it was written.
pub(crate) struct Abbreviation {
    /// The place of its name.
    pub(crate) span: Span,
    pub(crate) params: Vec<Name>,
    /// Where its nodes lie among all that were read.
    pub(crate) body: Range<usize>,
    /// Whether `0` is written in it, which makes it a process and no path.
    pub(crate) has_zero: bool,
}

/// The definitions of one input.
#[derive(Default)]
pub(crate) struct Abbreviations {
    /// The parameters of each, and whether they take a name or a process, once that is known.
    headers: HashMap<Name, Vec<(Name, Option<Param>)>>,
    definitions: HashMap<Name, Abbreviation>,
    /// The node at which the definitions end and the process starts.
    start: usize,
    /// The definitions before this byte come from another text, and give way to later ones.
    inherited: usize,
    /// The recursive definitions, if they were read before.
    known: Option<Arc<Definitions>>,
}

pub(crate) fn wrong_count(span: Span, name: &Name, wanted: usize, given: usize) -> Diagnostic {
    let wanted = count(wanted, "argument");
    Diagnostic::new(span, format!("{} takes {wanted}, not {given}", quote(name)))
}

impl Abbreviations {
    /// Notes what will be defined, so that a definition can use a later one.
    pub(crate) fn announced(mut cursor: Cursor<'_>, inherited: usize) -> Self {
        let mut headers = HashMap::new();
        while cursor.eat_word("let") {
            let param = |at: &mut Cursor| {
                let mark = if at.eat('?') { "?" } else { "" };
                let name = Name::from(format!("{mark}{}", at.expect_word("a parameter")?.name));
                let takes = (!name.is_capitalised()).then_some(Param::Name);
                Ok((name, takes))
            };
            let params = cursor.next().arguments(param).ok().flatten().unwrap_or_default();
            headers.extend(cursor.word().map(|name| (name.clone(), params)));
            cursor = cursor.find(|at| at.is_word("let"));
        }
        Abbreviations { headers, inherited, ..Abbreviations::default() }
    }

    /// For a text that defines nothing, and may call one of `known`.
    pub(crate) fn of(known: &Arc<Definitions>) -> Self {
        let header = |it: &Equation| {
            let params = it.params.iter().map(|(name, takes)| (name.clone(), Some(*takes)));
            (it.name.clone(), params.collect())
        };
        let headers = known.equations().iter().map(header).collect();
        Abbreviations { headers, known: Some(known.clone()), ..Abbreviations::default() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.definitions.is_empty()
    }

    pub(crate) fn is_defined(&self, name: &Name) -> bool {
        self.headers.contains_key(name)
    }

    pub(crate) fn parameters(&self, name: &Name) -> &[(Name, Option<Param>)] {
        self.headers.get(name).map_or(&[], Vec::as_slice)
    }

    /// Where `name` is defined.
    pub(crate) fn place(&self, name: &Name) -> Option<Span> {
        self.definitions.get(name).map(|definition| definition.span)
    }

    fn in_order(&self) -> Vec<(&Name, &Abbreviation)> {
        let mut all: Vec<_> = self.definitions.iter().collect();
        all.sort_by_key(|(_, definition)| definition.span.start);
        all
    }

    /// The name, parameters and nodes of each definition in turn, and then the process, which ends
    /// at node `end`.
    pub(crate) fn bodies(&self, end: usize) -> Vec<(Option<&Name>, &[Name], Range<usize>)> {
        let all = self.in_order().into_iter();
        let all = all.map(|(name, it)| (Some(name), &it.params[..], it.body.clone()));
        all.chain([(None, &[][..], self.start..end)]).collect()
    }

    pub(crate) fn define(&mut self, name: Name, new: Abbreviation) -> Result<(), Diagnostic> {
        let (span, mut seen) = (new.span, HashSet::new());
        if let Some(param) = new.params.iter().find(|&param| !seen.insert(param)) {
            let message = format!("the parameter {} comes twice", quote(param));
            return Err(Diagnostic::new(span, message));
        }
        drop(seen);
        self.start = new.body.end;
        match self.definitions.insert(name.clone(), new) {
            Some(old) if old.span.start >= self.inherited => {
                Err(Diagnostic::new(span, format!("{} is defined twice", quote(&name))))
            }
            _ => Ok(()),
        }
    }

    /// The name and the definition, if `head` is the use of one.
    fn used(&self, head: &Head) -> Option<(&Name, &Abbreviation)> {
        self.definitions.get_key_value(head.variable()?)
    }

    /// The process at the end of `nodes`, expanded and checked.
    pub(crate) fn expand(
        &self,
        signature: &Signature,
        nodes: Vec<Node>,
        spans: &[Span],
    ) -> Result<Term, Diagnostic> {
        let is_group = |node: &Node| node.head.variable().is_some_and(|name| name.is_empty());
        if self.headers.is_empty() && !nodes.iter().any(is_group) {
            let mut read = Builder::default();
            read.nodes = nodes;
            let term = read.finish();
            return Shapes::new(signature, None).check(&term, spans).map(|()| term);
        }
        let table = self.recursion(signature, &nodes, spans)?;
        let mut expander = Expander::new(signature, self, &nodes, spans);
        let (term, spans, tagger) = expander.process(self.start..nodes.len(), table.as_deref())?;
        Shapes::new(signature, table.as_deref()).check(&term, &spans)?;
        Ok(tagger.untag(table.as_ref().map(|table| table.link(&term)).unwrap_or(term)))
    }

    /// The definitions that lie on a cycle, with the others expanded in them. All uses are checked.
    pub(crate) fn recursion(
        &self,
        signature: &Signature,
        nodes: &[Node],
        spans: &[Span],
    ) -> Result<Option<Arc<Definitions>>, Diagnostic> {
        for at in self.bodies(nodes.len()).into_iter().flat_map(|(.., body)| body) {
            if let Head::Var(name, given) = &nodes[at].head
                && given.len() < self.parameters(name).len()
            {
                return Err(wrong_count(spans[at], name, self.parameters(name).len(), given.len()));
            }
        }
        let recursive = self.on_cycles(nodes);
        if recursive.is_empty() {
            return Ok(self.known.clone());
        }
        let mut expander = Expander::new(signature, self, nodes, spans);
        expander.keep(recursive.iter().map(|&(name, _)| name).collect(), self.open_names(nodes));
        let bodies =
            recursive.iter().map(|&(name, definition)| expander.equation(name, definition));
        let (mut equations, spans): (Vec<_>, Vec<_>) = bodies.collect::<Result<_, _>>()?;
        let order = check_guards(signature, &equations, &spans)?;
        learn_shapes(signature, &mut equations, &spans, &order)?;
        let table = Definitions::new(equations);
        table.map(Some).map_err(|error| Diagnostic { span: recursive[0].1.span, ..error })
    }

    fn on_cycles(&self, nodes: &[Node]) -> Vec<(&Name, &Abbreviation)> {
        let (all, mut uses) = (self.in_order(), DiGraph::<(), ()>::new());
        let numbers: HashMap<_, _> =
            all.iter().map(|(name, _)| (*name, uses.add_node(()))).collect();
        for (name, definition) in &all {
            let used = nodes[definition.body.clone()].iter().filter_map(|it| it.head.variable());
            used.filter_map(|it| numbers.get(it))
                .for_each(|&to| _ = uses.add_edge(numbers[name], to, ()));
        }
        let is_cycle = |part: &Vec<_>| part.len() > 1 || uses.contains_edge(part[0], part[0]);
        let mut found: Vec<_> =
            kosaraju_scc(&uses).into_iter().filter(is_cycle).flatten().collect();
        found.sort_unstable();
        found.into_iter().map(|number| all[number.index()]).collect()
    }

    /// The names that some definition leaves for its user to bind.
    fn open_names<'a>(&self, nodes: &'a [Node]) -> HashSet<&'a Name> {
        let (mut open, mut bound) = (HashSet::new(), Scope::default());
        for Abbreviation { params, body, .. } in self.definitions.values() {
            bound.enter(params.iter().map(|param| (param.clone(), ())));
            for visit in Walk::within(nodes, body.clone()) {
                match visit {
                    Visit::Enter(at) => {
                        open.extend(nodes[at].head.uses().filter(|name| bound.get(name).is_none()))
                    }
                    Visit::Body(at) => {
                        bound.enter(nodes[at].head.binders().map(|x| (x.clone(), ())))
                    }
                    Visit::Leave(_) => bound.leave(),
                }
            }
            bound.leave();
        }
        open
    }
}
