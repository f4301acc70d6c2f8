//! A calculus, and which proof rules the shape of its reductions allows.

use std::collections::BTreeMap;

use ambigraph_calculus::{Barb, Calculus, Key};
use ambigraph_semantics::seal::Dialect;
use ambigraph_syntax::{
    CalculusFile, Diagnostic, Head, Kind, Located, Name, Operator, Param, Process, Replication,
    RuleDecl, RuleFile, Signature, Term, parse_rule_file,
};
use itertools::Itertools;

use crate::kernel::challenge::Challenge;
use crate::kernel::failure::{Limit, Refusal, Rejection};
use crate::kernel::sharing::{Sharing, replicates};
use crate::kernel::terms::{Names, edit_heads, heads, hole, names_mut, uses, variables};
use crate::kernel::tree::Tree;

/// What a context can do to the process in its hole, besides reacting with it. Each class has the
/// proof rules of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    /// It can test which names the process mentions, or the derived LTS bounds an arity.
    Scoped,
    /// It can test that a place is empty, look under a prefix or into a message, or test that two
    /// processes are congruent (see [`Sharing::replicated`]).
    Inspecting,
    /// It can copy the process while that runs.
    Copying,
    /// It can move or discard the process, and copy it only while it waits.
    Linear,
    /// The calculus is Mobile Ambients.
    Ambients,
}

/// A calculus prepared for equivalence checking.
pub struct Theory {
    pub(crate) source: String,
    pub(crate) file: CalculusFile,
    pub(crate) calculus: Calculus,
    pub(crate) class: Class,
    /// How copies share private names, if they can and the class has laws.
    pub(crate) sharing: Option<Sharing>,
    /// The dialect, if the calculus is Seal, which has a game and laws of its own.
    pub(crate) seal: Option<Dialect>,
    /// The barb patterns as redexes, where one spans several operators: its labels are the
    /// contexts that complete a barb.
    pub(crate) observer: Option<Calculus>,
}

impl Theory {
    /// Reads the text of a rule file.
    pub fn new(rules: &str) -> Result<Theory, Diagnostic> {
        let calculus = Calculus::from_rules(rules)?;
        let file = calculus.file().clone();
        let observer = observer(&file).transpose()?;
        let sharing = Sharing::of(&file);
        let is_ambients = is_built_in(&file, "ambients");
        let class = if is_ambients { Class::Ambients } else { class(&file, sharing.as_ref()) };
        let sharing = sharing.filter(|_| class >= Class::Copying);
        let dialects = [("seal", Dialect::Shared), ("located-seal", Dialect::Located)];
        let seal = dialects.into_iter().find(|(name, _)| is_built_in(&file, name));
        let seal = seal.map(|(_, dialect)| dialect);
        Ok(Theory { source: rules.to_owned(), file, calculus, class, sharing, seal, observer })
    }

    /// The engine.
    pub fn calculus(&self) -> &Calculus {
        &self.calculus
    }

    /// Refuses a relation that a paper defines for Mobile Ambients alone.
    pub(crate) fn require_ambients(&self, what: impl std::fmt::Display) -> Result<(), Refusal> {
        match self.class {
            Class::Ambients => Ok(()),
            _ => Err(Refusal(format!("{what} is defined for the calculus `ambients` only"))),
        }
    }

    /// Whether a rule asks which private names a process mentions. A context that restricted a
    /// free name of the pair could then tell whether it occurs.
    pub(crate) fn sees_mentions(&self) -> bool {
        self.file.rules.iter().any(|rule| !rule.unless.is_empty())
    }

    pub(crate) fn signature(&self) -> &Signature {
        &self.file.signature
    }

    pub(crate) fn key(&self, term: &Term) -> Key {
        self.calculus.key(term)
    }

    pub(crate) fn print(&self, term: &Term) -> String {
        self.calculus.print(term)
    }

    /// Parses a term of a certificate.
    pub(crate) fn read(&self, text: &str) -> Result<Term, Rejection> {
        ambigraph_syntax::parse_verbatim(self.signature(), text)
            .map_err(|error| Rejection::Invalid(error.render("a term", text)))
    }

    pub(crate) fn tree(&self, term: &Term) -> Result<Tree, Limit> {
        Tree::new(self.signature(), term, &Names::new())
    }

    /// Whether a context may have its hole in the body of `owner`.
    pub(crate) fn takes_hole(&self, owner: &Head) -> bool {
        match owner {
            Head::Sum | Head::Message | Head::Var(..) | Head::Hole => false,
            Head::Bang => self.signature().replication == Replication::Any,
            Head::Op(op, _) => self.signature().operator(op).is_some_and(|o| o.kind != Kind::Atom),
            Head::New(_) | Head::Exec(_) => true,
        }
    }

    /// Whether the nodes above a hole are restrictions and boxes alone.
    pub(crate) fn is_static(&self, above: &[&Head]) -> bool {
        above.iter().all(|head| match head {
            Head::Op(op, _) => self.signature().operator(op).is_some_and(|o| o.kind == Kind::Box),
            head => matches!(head, Head::New(_)),
        })
    }

    /// Each barb that `process` helps to show, with the least context in which it does. The
    /// context is `-` unless a barb's pattern spans several operators.
    pub(crate) fn observations(
        &self,
        process: &Term,
        taken: &Names,
    ) -> Result<Vec<(Term, Barb)>, Limit> {
        let mut contexts = vec![hole()];
        if let Some(observer) = &self.observer {
            for challenge in Challenge::all(observer, process, taken)? {
                let cases = challenge.cases();
                contexts.extend(cases.iter().map(|case| challenge.instance(case).0));
            }
        }
        let mut observations = Vec::new();
        for context in contexts.into_iter().unique() {
            let anyway = self.calculus.barbs(&context.plug(&Term::nil()));
            let barbs = self.calculus.barbs(&context.plug(process)).into_iter();
            observations
                .extend(barbs.filter(|b| !anyway.contains(b)).map(|b| (context.clone(), b)));
        }
        Ok(observations)
    }

    /// Whether a reduct of `term` might show the barb `name`. No step makes a name free, and an
    /// ambient can get a name only from a message in which it stands alone.
    pub(crate) fn may_show(&self, term: &Term, name: &Name) -> bool {
        let offers = |head: &Head| match head {
            Head::Op(op, _) if self.class == Class::Ambients && &**op != "amb" => false,
            head => uses(head).contains(name),
        };
        heads(term).any(offers) && term.free_names().contains(name)
    }

    /// Why the calculus has fewer proof rules than most.
    pub(crate) fn restrictions(&self) -> Vec<String> {
        let of_class = match self.class {
            Class::Scoped if self.seal.is_some() => None,
            Class::Scoped => Some(
                "This calculus has scopes, side conditions or lists, so only congruent processes \
                 are proved equivalent.",
            ),
            Class::Inspecting => Some(
                "A rule or barb of this calculus needs a place to be empty, looks under a prefix \
                 or into a message, or replicates a private name that copies would share, so no \
                 proof may set a common context aside.",
            ),
            Class::Copying => Some(
                "A rule of this calculus copies a running process, so a proof may answer a step \
                 with one step at most.",
            ),
            Class::Linear | Class::Ambients => None,
        };
        let of_sharing = self.sharing.as_ref().map(|Sharing { rule, .. }| {
            format!(
                "The rule `{rule}` copies a process, and copies share its private names, so a \
                 proof may not rely on their privacy."
            )
        });
        of_class.map(String::from).into_iter().chain(of_sharing).collect()
    }
}

/// Whether the operators, reductions and barbs are those of a built-in calculus, in whatever order
/// and with whatever variables.
pub(crate) fn is_built_in(file: &CalculusFile, name: &str) -> bool {
    let built_in = ambigraph_rules::BUILT_IN.iter().find(|(other, _)| *other == name);
    let built_in = built_in.and_then(|(_, rules)| calculus_file(rules));
    built_in.is_some_and(|other| content(&other) == content(file))
}

pub(crate) fn calculus_file(rules: &str) -> Option<CalculusFile> {
    match parse_rule_file(rules) {
        Ok(RuleFile::Calculus(file)) => Some(file),
        _ => None,
    }
}

fn observer(file: &CalculusFile) -> Option<Result<Calculus, Diagnostic>> {
    let operators = |term| heads(term).filter(|head| matches!(head, Head::Op(..))).count();
    let wide = file.barbs.iter().filter(|barb| operators(&barb.pattern.term) > 1);
    let rule = |(number, barb): (usize, &ambigraph_syntax::BarbDecl)| {
        let mut name = barb.name.clone();
        name.name = format!("barb{number}").into();
        // A variable beside the pattern stands for the context, which a rule must leave in place.
        let beside = barb.pattern.term.parts().filter(|part| matches!(part.head(), Head::Var(..)));
        let term = beside.map(|part| part.process().to_term()).collect();
        let right = Located { term, spans: Vec::new(), span: barb.pattern.span };
        RuleDecl { name, extra: false, left: barb.pattern.clone(), right, unless: Vec::new() }
    };
    let rules: Vec<_> = wide.enumerate().map(rule).collect();
    let (signature, barbs, names) = (file.signature.clone(), Vec::new(), Vec::new());
    (!rules.is_empty()).then(|| Calculus::new(CalculusFile { signature, rules, barbs, names }))
}

fn class(file: &CalculusFile, sharing: Option<&Sharing>) -> Class {
    let signature = &file.signature;
    let is_list = |param: &Param| matches!(param, Param::Names | Param::Binds);
    let redexes = file.rules.iter().map(|rule| &rule.left);
    let mut patterns = redexes.chain(file.barbs.iter().map(|barb| &barb.pattern));
    if signature.operators.iter().any(|op| op.scope || op.params.iter().any(is_list))
        || file.rules.iter().any(|rule| !rule.unless.is_empty())
    {
        Class::Scoped
    } else if patterns.any(|pattern| inspects(signature, &pattern.term))
        || sharing.is_some_and(|sharing| file.rules.iter().any(|rule| replicates(sharing, rule)))
    {
        Class::Inspecting
    } else if file.rules.iter().any(|rule| copies(signature, rule)) {
        Class::Copying
    } else {
        Class::Linear
    }
}

/// Whether a pattern has a box without a variable, or more than a variable under a prefix or in a
/// message, or one variable twice.
fn inspects(signature: &Signature, pattern: &Term) -> bool {
    let is_variable = |head: &Head| matches!(head, Head::Var(..));
    let only_variable = |p: Process<'_>| matches!(p.nodes(), [node] if is_variable(&node.head));
    let mut parts: Vec<_> = pattern.parts().collect();
    while let Some(part) = parts.pop() {
        let body = part.body();
        let open = match part.head() {
            Head::Op(op, _) => match signature.operator(op).map(|op| op.kind) {
                Some(Kind::Box) => body.parts().any(|part| is_variable(part.head())),
                Some(Kind::Prefix) => only_variable(body),
                _ => true,
            },
            head => matches!(head, Head::Var(..) | Head::Sum),
        };
        if !open || !part.messages().all(only_variable) {
            return true;
        }
        parts.extend(body.parts());
    }
    heads(pattern).filter(|head| is_variable(head)).count() != variables(pattern).len()
}

/// Whether a process that runs on the left stands twice on the right, or not in a running place.
fn copies(signature: &Signature, rule: &RuleDecl) -> bool {
    let running = |term: &Term| {
        let (mut found, mut parts) = (Vec::new(), term.parts().collect_vec());
        while let Some(part) = parts.pop() {
            match part.head() {
                Head::Var(name, _) => found.push(name.clone()),
                Head::Op(op, _) if signature.operator(op).is_some_and(|o| o.kind != Kind::Box) => {}
                Head::Op(..) | Head::New(_) => parts.extend(part.body().parts()),
                _ => {}
            }
        }
        found
    };
    let after = running(&rule.right.term);
    running(&rule.left.term).iter().any(|name| {
        let is_it = |head: &&Head| matches!(head, Head::Var(other, _) if other == name);
        let uses = heads(&rule.right.term).filter(is_it).count();
        uses > usize::from(after.contains(name))
    })
}

/// A rule or a barb with its names and variables numbered: its terms, then the names that its
/// side conditions or its observation speak of.
type Declaration = (Vec<Term>, Vec<Option<Name>>);

fn numbered(terms: &[&Term], mentioned: &[&Name]) -> Declaration {
    let mut numbers = BTreeMap::new();
    let mut number = |name: &mut Name| {
        let next = format!("{}{}", numbers.len(), if name.ends_with('*') { "*" } else { "" });
        *name = numbers.entry(name.clone()).or_insert_with(|| Name::from(next)).clone();
    };
    let mut edit = |head: &mut Head| match head {
        Head::Var(name, pending) => [name].into_iter().chain(pending).for_each(&mut number),
        head => names_mut(head).into_iter().for_each(&mut number),
    };
    let terms = terms.iter().map(|term| edit_heads(term, &mut edit)).collect();
    (terms, mentioned.iter().map(|name| numbers.get(*name).cloned()).collect())
}

/// All that decides how a calculus's processes behave.
fn content(file: &CalculusFile) -> (Vec<&Operator>, Replication, bool, [Vec<Declaration>; 2]) {
    let Signature { operators, replication, choice, .. } = &file.signature;
    let rules = file.rules.iter().map(|rule| {
        let unless = rule.unless.iter().flat_map(|c| [&c.variable.name, &c.scope.name]);
        numbered(&[&rule.left.term, &rule.right.term], &unless.collect_vec())
    });
    let barbs = file.barbs.iter().map(|barb| numbered(&[&barb.pattern.term], &[&barb.name.name]));
    let operators = operators.iter().sorted_by_key(|op| &op.name).collect();
    (operators, *replication, *choice, [rules.sorted().collect(), barbs.sorted().collect()])
}
