//! A calculus, and which proof rules the shape of its reductions allows.

use std::sync::Arc;

use ambigraph_calculus::{Barb, Calculus, Key};
use ambigraph_semantics::seal::Dialect;
use ambigraph_syntax::{
    CalculusFile, Definitions, Diagnostic, Head, Kind, Located, Name, Names, Replication, RuleDecl,
    Signature, Term, Tree,
};
use itertools::Itertools;

use crate::kernel::challenge::Challenge;
use crate::kernel::class::{Class, class, is_plain};
use crate::kernel::conditions::{self, Ambients, CAPABILITIES, is_among};
use crate::kernel::failure::{Limit, Rejection, require};
use crate::kernel::handshake::Handshake;
use crate::kernel::sharing::Sharing;
use crate::kernel::terms::above_variables;

/// A calculus prepared for equivalence checking.
#[derive(Clone)]
pub struct Theory {
    pub(crate) source: String,
    pub(crate) calculus: Arc<Calculus>,
    pub(crate) class: Class,
    /// How copies share private names, if they can and the class has laws.
    pub(crate) sharing: Option<Sharing>,
    pub(crate) ambients: Ambients,
    /// Present if the calculus is like CCS or the π-calculus.
    pub(crate) handshake: Option<Handshake>,
    /// The dialect, if the calculus is Seal, which has a game and laws of its own.
    pub(crate) seal: Option<Dialect>,
    /// The operators that it adds to Seal.
    pub(crate) dead: Vec<Name>,
    /// The barb patterns as redexes, where one spans several operators: its labels are the
    /// contexts that complete a barb.
    pub(crate) observer: Option<Arc<Calculus>>,
    /// The recursive definitions that the terms in question call.
    pub(crate) definitions: Option<Arc<Definitions>>,
}

impl Theory {
    /// Reads the text of a rule file.
    pub fn new(rules: &str) -> Result<Theory, Diagnostic> {
        let calculus = Arc::new(Calculus::from_rules(rules)?);
        let file = calculus.file();
        let observer = observer(file).transpose()?.map(Arc::new);
        let sharing = Sharing::of(file);
        let class = class(&calculus, observer.as_deref(), sharing.as_ref());
        let sharing = sharing.filter(|_| class >= Class::Copying);
        let never_copies = class == Class::Linear && sharing.is_none();
        let ambients = Ambients::of(file).filter(|_| never_copies && is_plain(&file.signature));
        let (ambients, handshake) = (ambients.unwrap_or_default(), Handshake::of(&calculus));
        let (seal, dead) = conditions::seal(file).unzip();
        let (source, dead) = (rules.to_owned(), dead.unwrap_or_default());
        Ok(Theory {
            source,
            calculus,
            class,
            sharing,
            ambients,
            handshake,
            seal,
            dead,
            observer,
            definitions: None,
        })
    }

    /// The same, for terms that call `definitions`.
    pub(crate) fn defining(&self, definitions: Option<Arc<Definitions>>) -> Theory {
        Theory { definitions, ..self.clone() }
    }

    /// Why nothing can be proved of the definitions, if a call may differ from its body.
    pub(crate) fn distrust(&self) -> Option<String> {
        (self.definitions.is_some() && self.calculus.sees_waiting_calls()).then(|| {
            "This calculus has scopes, or a rule that copies or freezes a process. A context can \
             then tell a recursive call from its body, so nothing is proved of such calls."
                .into()
        })
    }

    /// The engine.
    pub fn calculus(&self) -> &Calculus {
        &self.calculus
    }

    pub(crate) fn file(&self) -> &CalculusFile {
        self.calculus.file()
    }

    /// Whether a term has a call or an operator that was added to Seal. Seal's LTS knows neither.
    pub(crate) fn is_beyond_seal(&self, term: &Term) -> bool {
        self.seal.is_some() && term.definitions().is_some()
            || term.heads().any(|head| matches!(head, Head::Op(op, _) if self.dead.contains(op)))
    }

    /// Whether a rule asks which private names a process mentions. A context that restricted a
    /// free name of the pair could then tell whether it occurs.
    pub(crate) fn sees_mentions(&self) -> bool {
        self.file().rules.iter().any(|rule| !rule.unless.is_empty())
    }

    /// Whether a rule's right side has a variable below an input, where it would seem to use its name.
    pub(crate) fn puts_under_input(&self) -> bool {
        let mut variables =
            self.file().rules.iter().flat_map(|rule| above_variables(&rule.right.term));
        variables.any(|(_, above)| above.iter().any(|head| head.inputs().next().is_some()))
    }

    pub(crate) fn signature(&self) -> &Signature {
        &self.file().signature
    }

    pub(crate) fn key(&self, term: &Term) -> Key {
        self.calculus.key(term)
    }

    pub(crate) fn print(&self, term: &Term) -> String {
        self.calculus.print(term)
    }

    /// Parses a term of a certificate.
    pub(crate) fn read(&self, text: &str) -> Result<Term, Rejection> {
        let term = match &self.definitions {
            Some(definitions) => definitions.read(self.signature(), text),
            None => ambigraph_syntax::parse_verbatim(self.signature(), text),
        };
        let term = term.map_err(|error| Rejection::Invalid(error.render("a term", text)))?;
        let is_declared = self.definitions.is_some() || term.definitions().is_none();
        require(is_declared, || format!("{text} has recursive definitions of its own"))?;
        Ok(term)
    }

    pub(crate) fn tree(&self, term: &Term) -> Result<Tree, Limit> {
        Tree::new(self.signature(), term, &Names::new()).ok_or(Limit::Size)
    }

    /// Whether each process variable of `term` waits behind a prefix, and is in no argument.
    pub(crate) fn guards_variables(&self, term: &Term) -> bool {
        term.occurrences(|head| head.variable().is_some()).all(|(_, above)| {
            above.iter().any(|head| self.signature().kind(head) == Some(Kind::Prefix))
                && !above.iter().any(|head| head.is_argument())
        })
    }

    /// Whether a context may have its hole in the body of `owner`.
    pub(crate) fn takes_hole(&self, owner: &Head) -> bool {
        match owner {
            Head::Sum | Head::Message | Head::Quote | Head::Hole => false,
            Head::Var(..) | Head::Bound(_) | Head::Call(..) => false,
            Head::Bang => self.signature().replication == Replication::Any,
            Head::Op(..) => matches!(self.signature().kind(owner), Some(Kind::Box | Kind::Prefix)),
            Head::New(_) | Head::Exec(_) => true,
        }
    }

    /// Each barb that `process` helps to show, with the least context in which it does. The
    /// context is `-` unless a barb's pattern spans several operators.
    pub(crate) fn observations(
        &self,
        process: &Term,
        taken: &Names,
    ) -> Result<Vec<(Term, Barb)>, Limit> {
        let mut contexts = vec![Term::hole()];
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

    /// Whether a reduct of `term` might show the barb `name`. No step makes a name free, and the
    /// rules of `ambients` take no name out of a capability.
    pub(crate) fn may_show(&self, term: &Term, name: &Name) -> bool {
        let is_shut = |head: &Head| self.ambients.capabilities && is_among(head, &CAPABILITIES);
        let offers = |head: &Head| !is_shut(head) && head.uses().contains(name);
        term.heads().any(offers) && term.free_names().contains(name)
    }

    /// Why the calculus has fewer proof rules than most.
    pub(crate) fn restrictions(&self) -> Vec<String> {
        let of_class = match self.class {
            Class::Scoped if self.seal.is_some() => None,
            Class::Scoped => Some(
                "This calculus has side conditions, process parameters, lists of open length, \
                 messages with choice or tests, or copying with scopes, lists or tests. So no law \
                 or lemma holds in it.",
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
            Class::Linear => None,
        };
        let of_sharing = self.sharing.as_ref().map(|Sharing { rule, .. }| {
            format!(
                "The rule `{rule}` copies a process, and copies share its private names, so a \
                 proof may not rely on their privacy."
            )
        });
        of_class.map(String::from).into_iter().chain(of_sharing).chain(self.distrust()).collect()
    }
}

fn observer(file: &CalculusFile) -> Option<Result<Calculus, Diagnostic>> {
    let operators = |term: &Term| term.heads().filter(|head| matches!(head, Head::Op(..))).count();
    let wide = file.barbs.iter().filter(|barb| operators(&barb.pattern.term) > 1);
    let rule = |(number, barb): (usize, &ambigraph_syntax::BarbDecl)| {
        let mut name = barb.name.clone();
        name.name = format!("barb{number}").into();
        // A variable beside the pattern stands for the context, which a rule must leave in place.
        let beside = barb.pattern.term.parts().filter(|part| matches!(part.head(), Head::Var(..)));
        let term = beside.map(|part| part.process().to_term()).collect();
        let right = Located { term, spans: Vec::new(), span: barb.pattern.span };
        let (left, provisos) = (barb.pattern.clone(), barb.provisos.clone());
        RuleDecl { name, extra: false, left, right, unless: Vec::new(), provisos }
    };
    let rules: Vec<_> = wide.enumerate().map(rule).collect();
    let (signature, barbs, names) = (file.signature.clone(), Vec::new(), Vec::new());
    (!rules.is_empty()).then(|| Calculus::new(CalculusFile { signature, rules, barbs, names }))
}
