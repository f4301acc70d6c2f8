//! `let` definitions. They expand as on paper: a binder around a use binds the names of the body,
//! but no binder in the body captures an argument.

mod path;

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use crate::{
    Builder, Diagnostic, Head, Name, Node, Span, Term,
    cursor::Cursor,
    diagnostic::{count, quote},
    hygiene::Tagger,
    limits::{MAX_BYTES, MAX_NODES, exceeded},
    parser::not_a_summand,
    walk::{Scope, Visit, Walk},
};

pub(crate) use path::no_path;

pub(crate) struct Definition {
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
    names: HashSet<Name>,
    definitions: HashMap<Name, Definition>,
    /// The node at which the definitions end and the process starts.
    start: usize,
    /// The definitions before this byte come from another text, and give way to later ones.
    inherited: usize,
}

impl Abbreviations {
    /// Notes the names that will be defined, so that a definition can use a later one.
    pub(crate) fn announced(mut cursor: Cursor<'_>, inherited: usize) -> Self {
        let mut names = HashSet::new();
        while cursor.eat_word("let") {
            names.extend(cursor.word().cloned());
            cursor = cursor.find(|at| at.is_word("let"));
        }
        Abbreviations { names, inherited, ..Abbreviations::default() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub(crate) fn is_defined(&self, name: &Name) -> bool {
        self.names.contains(name)
    }

    /// Where `name` is defined.
    pub(crate) fn place(&self, name: &Name) -> Option<Span> {
        self.definitions.get(name).map(|definition| definition.span)
    }

    /// The name, parameters and nodes of each definition in turn, and then the process, which ends
    /// at node `end`.
    pub(crate) fn bodies(&self, end: usize) -> Vec<(Option<&Name>, &[Name], Range<usize>)> {
        let mut all: Vec<_> = self.definitions.iter().collect();
        all.sort_by_key(|(_, definition)| definition.span.start);
        let all = all.into_iter().map(|(name, it)| (Some(name), &it.params[..], it.body.clone()));
        all.chain([(None, &[][..], self.start..end)]).collect()
    }

    pub(crate) fn define(&mut self, name: Name, definition: Definition) -> Result<(), Diagnostic> {
        let (span, mut seen) = (definition.span, HashSet::new());
        if let Some(param) = definition.params.iter().find(|&param| !seen.insert(param)) {
            return Err(Diagnostic::new(
                span,
                format!("the parameter {} comes twice", quote(param)),
            ));
        }
        drop(seen);
        self.start = definition.body.end;
        match self.definitions.insert(name.clone(), definition) {
            Some(old) if old.span.start >= self.inherited => {
                Err(Diagnostic::new(span, format!("{} is defined twice", quote(&name))))
            }
            _ => Ok(()),
        }
    }

    /// The name, definition and arguments, if `node` is the use of an abbreviation.
    fn used<'a>(&self, node: &'a Node) -> Option<(&Name, &Definition, &'a [Name])> {
        let Head::Var(name, args) = &node.head else { return None };
        self.definitions
            .get_key_value(name)
            .map(|(name, definition)| (name, definition, args.as_slice()))
    }

    /// Checks every use, and the size of the expansion without building it.
    fn measure(&self, nodes: &[Node], spans: &[Span], start: usize) -> Result<(), Diagnostic> {
        // `None` marks a definition whose body is being measured.
        let mut sizes: HashMap<&Name, Option<usize>> = HashMap::new();
        // Unused definitions are checked too, but only the process counts.
        let mut stack = vec![(None, start..nodes.len(), 0), (None, 0..start, 0)];
        while let Some((owner, mut rest, mut size)) = stack.pop() {
            let Some(node) = rest.next() else {
                sizes.extend(owner.map(|name| (name, Some(size))));
                continue;
            };
            // A node with very many or very long names costs as much as several.
            let mut weight = 1 + (spans[node].end - spans[node].start) / (MAX_BYTES / MAX_NODES);
            if let Some((name, definition, args)) = self.used(&nodes[node]) {
                let error =
                    |problem| Diagnostic::new(spans[node], format!("{} {problem}", quote(name)));
                if args.len() != definition.params.len() {
                    let wanted = count(definition.params.len(), "argument");
                    return Err(error(format!("takes {wanted}, not {}", args.len())));
                }
                match sizes.get(name) {
                    Some(Some(body)) => weight = body.saturating_add(weight),
                    Some(None) => return Err(error("is defined in terms of itself".into())),
                    None => {
                        sizes.insert(name, None);
                        stack.push((owner, node..rest.end, size));
                        stack.push((Some(name), definition.body.clone(), 0));
                        continue;
                    }
                }
            }
            size = weight.saturating_add(size);
            if node >= start && size > MAX_NODES {
                return Err(exceeded(
                    spans[node],
                    MAX_NODES,
                    "nodes once abbreviations are expanded",
                ));
            }
            stack.push((owner, rest, size));
        }
        Ok(())
    }

    /// The process at the end of `read`, expanded and passed by `check`.
    pub(crate) fn expand(
        &self,
        read: Term,
        spans: &[Span],
        check: impl Fn(&Term, &[Span]) -> Result<(), Diagnostic>,
    ) -> Result<Term, Diagnostic> {
        if self.is_empty() {
            return check(&read, spans).map(|()| read);
        }
        let (nodes, start) = (read.nodes(), self.start);
        self.measure(nodes, spans, start)?;

        let (mut out, mut out_spans) = (Builder::default(), Vec::new());
        let (mut scope, mut tagger) = (Scope::<Name>::default(), Tagger::default());
        // For each node that is entered, the depth to return to and the names that it binds.
        let mut entered: Vec<(usize, Vec<(Name, Name)>)> = Vec::new();
        let mut walk = Walk::within(nodes, start..nodes.len());
        while let Some(visit) = walk.next() {
            match visit {
                Visit::Enter(node) => {
                    let meaning = |name: &Name| scope.get(name).unwrap_or(name).clone();
                    let depth = out.depth();
                    let used = self.used(&nodes[node]);
                    if used.is_some() && nodes[node].below > 0 {
                        self.follow_path(nodes, node, &mut scope, |head| out.open_flat(head));
                        out_spans.resize(out.nodes.len(), spans[node]);
                        entered.push((depth, Vec::new()));
                    } else if let Some((_, Definition { params, body, .. }, args)) = used {
                        if out.in_sum()
                            && !body.is_empty()
                            && nodes[body.start].below + 1 < body.len()
                        {
                            return Err(not_a_summand(spans[node]));
                        }
                        entered.push((
                            depth,
                            params.iter().cloned().zip(args.iter().map(meaning)).collect(),
                        ));
                        walk.redirect(body.clone());
                    } else {
                        let old = &nodes[node].head;
                        let new = old.rename(meaning, |name| tagger.tag(name));
                        entered.push((
                            depth,
                            old.binders().cloned().zip(new.binders().cloned()).collect(),
                        ));
                        out.open_flat(new);
                        out_spans.resize(out.nodes.len(), spans[node]);
                    }
                }
                Visit::Body(_) => scope
                    .enter(entered.last_mut().into_iter().flat_map(|(_, bound)| bound.drain(..))),
                Visit::Leave(_) => {
                    scope.leave();
                    out.close_to(entered.pop().map_or(0, |(depth, _)| depth));
                }
            }
        }
        let term = out.finish();
        check(&term, &out_spans)?;
        Ok(tagger.untag(term))
    }
}
