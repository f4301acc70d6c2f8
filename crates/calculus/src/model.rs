//! Calculi and grammars behind one interface, so that a feature is written once and serves both.
//!
//! ```
//! use ambigraph_calculus::Model;
//! use ambigraph_syntax::Reader;
//!
//! for (rules, start) in [
//!     ("prefix tick() \n rule tick: tick.P -> P", "tick.0"),
//!     ("edge clock() \n rule tick: clock() => 0", "clock()"),
//! ] {
//!     let (state, _) = Model::from_rules(rules)?.read(&mut Reader::default(), start)?;
//!     assert_eq!(state.reducts()?[0].target.to_string(), "0");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::borrow::Cow;
use std::fmt;
use std::mem::take;
use std::sync::Arc;

use ambigraph_graph::Interfaced;
use ambigraph_syntax::{Diagnostic, GraphText, Proviso, Reader, RuleFile, Term, parse_rule_file};

use crate::grammar::{GraphTransition, Listing, NamedGraph};
use crate::{Calculus, Finished, Grammar, Key, Match, Overflow, Space, Transition};

/// What a rule file describes. Cloning one is cheap.
#[derive(Clone)]
pub enum Model {
    /// Rules on terms.
    Calculus(Arc<Calculus>),
    /// Rules on graphs.
    Grammar(Arc<Grammar>),
}

/// A process or a graph, with the rules that it obeys.
#[derive(Clone)]
pub enum State {
    /// A process or a context.
    Term(Arc<Calculus>, Term),
    /// A graph with an interface.
    Graph(Arc<Grammar>, NamedGraph),
}

/// What a search looks for in a state.
#[derive(Clone, Debug)]
pub enum Pattern {
    /// Part of a process.
    Term(Term),
    /// A subgraph.
    Graph(GraphText),
}

/// A canonical form. States of one model with equal keys are congruent, or isomorphic.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum StateKey {
    /// That of a process.
    Term(Key),
    /// That of a graph.
    Graph(Interfaced),
}

/// A reduction, to a [`State`] or to the term or graph in one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step<Target = State> {
    /// The name of its rule.
    pub rule: String,
    /// Where it happens: in the edges of the graph, or of the term's [encoding](Calculus::encode).
    pub matched: Match,
    /// The state after it.
    pub target: Target,
}

/// A step with a borrowed context.
pub struct Labelled {
    /// The name of its rule in the derived LTS.
    pub rule: String,
    /// What is borrowed: a context, or the graph `F` of `J → F ← K`.
    pub label: State,
    /// The state after it.
    pub target: State,
    /// Where it comes from.
    pub origin: Origin,
}

/// The production and the partial match behind a [`Labelled`] step, which holds its label and target.
#[derive(Clone)]
pub enum Origin {
    /// In a calculus.
    Term(Arc<Calculus>, Transition),
    /// In a grammar.
    Graph(Arc<Grammar>, Box<GraphTransition>),
}

impl Model {
    /// Compiles a rule file of either kind, or a grammar in JSON.
    pub fn from_rules(text: &str) -> Result<Model, Diagnostic> {
        if Grammar::is_json(text) {
            return Ok(Model::Grammar(Grammar::from_rules(text)?.into()));
        }
        Ok(match parse_rule_file(text)? {
            RuleFile::Calculus(file) => Model::Calculus(Calculus::new(file)?.into()),
            RuleFile::Grammar(file) => Model::Grammar(Grammar::new(file)?.into()),
        })
    }

    /// Reads a state, and gives the warnings.
    pub fn read(
        &self,
        reader: &mut Reader,
        text: &str,
    ) -> Result<(State, Vec<Diagnostic>), Diagnostic> {
        match self {
            Model::Calculus(calculus) => {
                let parsed = reader.process(calculus.signature(), text)?;
                Ok((State::Term(calculus.clone(), parsed.term), parsed.warnings))
            }
            Model::Grammar(grammar) => {
                let (graph, warnings) = grammar.read(reader, text)?;
                Ok((State::Graph(grammar.clone(), grammar.check(&graph)?), warnings))
            }
        }
    }

    /// Reads a pattern for the state that `reader` read last, and gives the warnings.
    pub fn pattern(
        &self,
        reader: &mut Reader,
        text: &str,
    ) -> Result<(Pattern, Vec<Diagnostic>), Diagnostic> {
        match self {
            Model::Calculus(calculus) => {
                let parsed = reader.pattern(calculus.signature(), text)?;
                Ok((Pattern::Term(parsed.term), parsed.warnings))
            }
            Model::Grammar(grammar) => {
                grammar.read(reader, text).map(|(graph, slips)| (Pattern::Graph(graph), slips))
            }
        }
    }

    /// Refuses a grammar whose options put it beyond borrowed contexts.
    pub fn require_borrowing(&self) -> Result<(), Diagnostic> {
        if let Model::Grammar(grammar) = self { grammar.require_borrowing() } else { Ok(()) }
    }

    /// Whether its rule file says what an observer sees.
    pub fn has_barbs(&self) -> bool {
        matches!(self, Model::Calculus(calculus) if calculus.has_barbs())
    }

    /// Whether the states of its LTS keep the variables of labels, as a graph keeps what it borrows.
    pub fn keeps_variables(&self) -> bool {
        !matches!(self, Model::Calculus(calculus) if !calculus.keeps_variables())
    }
}

impl State {
    /// Its term, unless it is a graph.
    pub fn term(&self) -> Option<&Term> {
        if let State::Term(_, term) = self { Some(term) } else { None }
    }

    /// Its graph, unless it is a term.
    pub fn graph(&self) -> Option<&NamedGraph> {
        if let State::Graph(_, graph) = self { Some(graph) } else { None }
    }

    /// The same as the rules see it, if that differs: with running calls unfolded and tests decided.
    pub fn unfolded(&self) -> Result<Option<State>, Overflow> {
        let State::Term(calculus, term) = self else { return Ok(None) };
        let Cow::Owned(term) = calculus.unfolded(term)? else { return Ok(None) };
        Ok(Some(State::Term(calculus.clone(), term)))
    }

    /// Its canonical form.
    pub fn key(&self) -> StateKey {
        match self {
            State::Term(calculus, term) => StateKey::Term(calculus.key(term)),
            State::Graph(grammar, graph) => StateKey::Graph(grammar.key(graph)),
        }
    }

    /// Structural congruence or isomorphism, where that is [decided](Calculus::congruent).
    pub fn congruent(&self, other: &State) -> Option<bool> {
        match (self, other) {
            (State::Term(calculus, own), State::Term(_, other)) => calculus.congruent(own, other),
            _ => Some(self.key() == other.key()),
        }
    }

    /// Every distinct one-step reduct.
    pub fn reducts(&self) -> Result<Vec<Step>, Overflow> {
        Ok(match self {
            State::Term(it, term) => lift(it.reducts(term)?, it, State::Term).collect(),
            State::Graph(it, graph) => lift(it.reducts(graph)?, it, State::Graph).collect(),
        })
    }

    /// One reduct, if there is any. `pick` chooses an index below the number that it is given.
    pub fn reduct(&self, pick: impl FnOnce(usize) -> usize) -> Result<Option<Step>, Overflow> {
        Ok(match self {
            State::Term(it, term) => lift(it.reduct(term, pick)?, it, State::Term).next(),
            State::Graph(it, graph) => lift(it.reduct(graph, pick)?, it, State::Graph).next(),
        })
    }

    /// Takes the first step found until there is none, or `may_step` refuses one after so many.
    pub fn finish(&self, may_step: &dyn Fn(u64) -> bool) -> Finished<State> {
        match self {
            State::Term(it, term) => {
                it.finish(term, may_step).map(|last| State::Term(it.clone(), last))
            }
            State::Graph(it, graph) => {
                it.finish(graph, may_step).map(|last| State::Graph(it.clone(), last))
            }
        }
    }

    /// The minimal-context transitions. Only a grammar has more than one `listing` of them.
    pub fn labels(&self, listing: Listing) -> Result<Vec<Labelled>, Overflow> {
        Ok(match self {
            State::Term(calculus, term) => {
                let labelled = |mut found: Transition| {
                    let [label, target] = [&mut found.label, &mut found.target]
                        .map(|term| State::Term(calculus.clone(), take(term)));
                    let rule = found.rule.clone();
                    Labelled { rule, label, target, origin: Origin::Term(calculus.clone(), found) }
                };
                calculus.labels(term)?.into_iter().map(labelled).collect()
            }
            State::Graph(grammar, graph) => {
                let labelled = |mut found: GraphTransition| {
                    let (context, names) = (&found.label.context, found.label.names.clone());
                    let (graph, interface) = (context.graph.clone(), context.inputs.clone());
                    let borrowed = NamedGraph { graph: Interfaced { graph, interface }, names };
                    let [label, target] = [borrowed, take(&mut found.target)]
                        .map(|graph| State::Graph(grammar.clone(), graph));
                    let rule = found.rule.clone();
                    let origin = Origin::Graph(grammar.clone(), found.into());
                    Labelled { rule, label, target, origin }
                };
                grammar.transitions(graph, listing)?.into_iter().map(labelled).collect()
            }
        })
    }

    /// Its state space, with the states that hold `find` as its goals.
    pub fn space(&self, find: Option<&Pattern>) -> Result<Space, Diagnostic> {
        match self {
            State::Term(it, term) => it.space(term, find.map(Pattern::term).transpose()?),
            State::Graph(it, graph) => it.space(graph, find.map(Pattern::graph).transpose()?),
        }
    }

    /// The same for its labelled transitions.
    pub fn lts(&self, find: Option<&Pattern>) -> Result<Space, Diagnostic> {
        match self {
            State::Term(it, term) => it.lts(term, find.map(Pattern::term).transpose()?),
            State::Graph(it, graph) => it.lts(graph, find.map(Pattern::graph).transpose()?),
        }
    }

    /// One LTS with this start and another, if both belong to one model.
    pub fn joint_lts(&self, other: &State) -> Option<Space> {
        match (self, other) {
            (State::Term(it, one), State::Term(_, two)) => it.joint_lts([one, two], false).ok(),
            (State::Graph(it, one), State::Graph(_, two)) => it.joint_lts([one, two]),
            _ => None,
        }
    }
}

impl Pattern {
    pub(crate) fn term(&self) -> Result<&Term, Diagnostic> {
        if let Pattern::Term(term) = self { Ok(term) } else { Err(foreign()) }
    }

    pub(crate) fn graph(&self) -> Result<&GraphText, Diagnostic> {
        if let Pattern::Graph(graph) = self { Ok(graph) } else { Err(foreign()) }
    }
}

fn foreign() -> Diagnostic {
    Diagnostic::new(Default::default(), "this pattern is for another model")
}

/// The same steps, each to a state that knows its `rules`.
fn lift<R, T>(
    steps: impl IntoIterator<Item = Step<T>>,
    rules: &Arc<R>,
    state: fn(Arc<R>, T) -> State,
) -> impl Iterator<Item = Step> {
    steps.into_iter().map(move |Step { rule, matched, target }| Step {
        rule,
        matched,
        target: state(rules.clone(), target),
    })
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            State::Term(calculus, term) => calculus.print(term),
            State::Graph(grammar, graph) => grammar.print(graph),
        })
    }
}

impl Origin {
    /// Whether the step, which has this `label`, borrows nothing.
    pub fn is_silent(&self, label: &State) -> bool {
        match self {
            Origin::Graph(_, found) => found.label.is_identity(),
            Origin::Term(..) => label.term() == Some(&Term::hole()),
        }
    }

    /// The name of the reduction rule.
    pub fn production(&self) -> &str {
        match self {
            Origin::Term(it, found) => &it.rules[it.minimal()[found.minimal].rule].name,
            Origin::Graph(_, found) => &found.rule,
        }
    }

    /// What the rule still asks of the names in the label and the process.
    pub fn provisos(&self) -> &[Proviso] {
        if let Origin::Term(_, found) = self { &found.provisos } else { &[] }
    }

    /// Whether the label has a list that could be longer than [`crate::BORROWED_LIST`].
    pub fn has_open_list(&self) -> bool {
        matches!(self, Origin::Term(calculus, found) if calculus.minimal()[found.minimal].open)
    }

    /// A grammar's label in full, with its outputs and its conditions.
    pub fn cospan(&self) -> Option<String> {
        let Origin::Graph(grammar, found) = self else { return None };
        Some(grammar.print_label(&found.label))
    }
}
