//! The laws that take no step: a call is its body, a test is decided, and a sum joins a sum.

use ambigraph_syntax::{CalculusFile, Comparison, Head, Kind, Process, Signature, Value};

use super::{
    Bindings,
    build::build,
    matching::variable_of,
    tree::{Argument, Tag, Tree, is_unknown},
};

/// Under how many prefixes a rule or a barb of `file` looks. A quote counts as one.
pub(super) fn reach(file: &CalculusFile) -> usize {
    let lefts = file.rules.iter().map(|rule| (&rule.left, true));
    let patterns = lefts.chain(file.barbs.iter().map(|barb| (&barb.pattern, false)));
    patterns.map(|(it, exact)| looks(&file.signature, it.term.process(), exact)).max().unwrap_or(0)
}

/// In an `exact` pattern, a place with no variable holds nothing more than is written.
fn looks(signature: &Signature, pattern: Process<'_>, exact: bool) -> usize {
    // A variable takes a call as it is. An operator, or a demand for nothing, needs its body.
    let waiting = |pattern: Process<'_>| {
        let has_operator = pattern.parts().any(|part| part.head().variable().is_none());
        let is_seen = has_operator || exact && variable_of(pattern).is_none();
        if is_seen { 1 + looks(signature, pattern, exact) } else { 0 }
    };
    let depths = pattern.parts().flat_map(|part| {
        let quotes = part.values().filter_map(|value| match value {
            Value::Process(quoted) => Some(waiting(quoted)),
            _ => None,
        });
        let body = match part.head() {
            Head::Var(..) => 0,
            head if signature.is_prefix(head) => waiting(part.body()),
            _ => looks(signature, part.body(), exact),
        };
        quotes.chain([body])
    });
    depths.max().unwrap_or(0)
}

impl Tree {
    /// Applies the laws below this node. Calls are unfolded under up to `reach` more prefixes, and
    /// nowhere if that is `None`.
    pub(super) fn unfold(&mut self, signature: &Signature, reach: Option<usize>) {
        let deeper = reach.and_then(|reach| reach.checked_sub(1));
        for arg in &mut self.args {
            if let Argument::Process(quoted) = arg {
                quoted.unfold(signature, deeper);
            }
        }
        let waits = matches!(self.tag, Tag::Op { .. } | Tag::Exec) && !self.runs();
        let is_open_test = self.is_test() && self.has_names_only();
        let reach = if waits && !is_open_test { deeper } else { reach };

        let mut pending = std::mem::take(&mut self.body);
        pending.reverse();
        while let Some(mut part) = pending.pop() {
            let joins = part.tag == Tag::Sum && self.tag == Tag::Sum;
            let content = match (&part.tag, part.verdict(signature)) {
                (_, Some(false)) => continue,
                (_, Some(true)) => part,
                (Tag::Call(_), _) if reach.is_some() => part.called(signature),
                _ if joins => part,
                _ => {
                    part.unfold(signature, reach);
                    self.add(part, signature);
                    continue;
                }
            };
            self.private.extend(content.private);
            pending.extend(content.body.into_iter().rev());
        }
    }

    /// Adds a part. With choice a prefix stands in a sum, and a lone test or call does not.
    fn add(&mut self, mut part: Tree, signature: &Signature) {
        let is_lone = |it: &Tree| it.is_test() || matches!(it.tag, Tag::Call(_));
        if part.tag == Tag::Sum && matches!(part.body.as_slice(), [one] if is_lone(one)) {
            self.private.append(&mut part.private);
            self.body.append(&mut part.body);
        } else if signature.choice && part.is_prefix() && self.tag != Tag::Sum {
            self.body.push(Tree { tag: Tag::Sum, body: vec![part], ..Tree::default() });
        } else {
            self.body.push(part);
        }
    }

    /// Whether this test passes, if it is a test and no later substitution can change that.
    fn verdict(&self, signature: &Signature) -> Option<bool> {
        let Tag::Op { kind: Some(Kind::Test(comparison)), .. } = self.tag else { return None };
        let [Argument::Name(one), Argument::Name(other)] = self.args.as_slice() else {
            return None;
        };
        let is_decided =
            one == other && !signature.has_messages() || !is_unknown(one) && !is_unknown(other);
        is_decided.then_some((one == other) == (comparison == Comparison::Equal))
    }

    /// The body that this call stands for, with new private names.
    fn called(self, signature: &Signature) -> Tree {
        let Tag::Call(definition) = &self.tag else { return self };
        let mut body = build(signature, definition.body().process(), &Bindings::default());
        body.substitute(&definition.formals().cloned().zip(self.args).collect());
        body
    }
}
