//! Formulas together with the process or the graph that they are about.

use ambigraph_calculus::{Asked, Pattern, Places, State, Subject};
use ambigraph_syntax::formula::{self, Formula, Formulas, Label, Piece, Steps, Variable};
use ambigraph_syntax::{Diagnostic, Name, Names};

use crate::slips;
use crate::space::itemwise::itemwise;
use crate::space::width::Widths;

/// The value of each variable that a subformula depends on, in their order.
pub(crate) type Env = Vec<(Variable, u32)>;

/// What is to be checked.
pub struct Question {
    /// The formulas.
    pub formulas: Formulas,
    /// The start, and its space.
    pub subject: Subject,
    /// What the formulas mention and the model lacks.
    pub warnings: Vec<Diagnostic>,
    pub(crate) widths: Widths,
    pub(crate) is_itemwise: Vec<bool>,
    /// The number of the name of each subformula that is a box.
    pub(crate) boxes: Vec<Option<u32>>,
    /// The names that each pattern looks for.
    pub(crate) sought: Vec<Names>,
}

/// The labels of a subformula.
pub(crate) fn labels(formula: &Formula) -> &[Label] {
    if let Formula::Diamond(Steps::Labels(labels), _) = formula { labels } else { &[] }
}

/// The pieces of a label that stand for names, each with whether it follows `new`.
pub(crate) fn names<'a>(
    state: &'a State,
    label: &'a Label,
) -> impl Iterator<Item = (&'a Piece, bool)> {
    let is =
        |piece: &Piece, text: &str| matches!(piece, Piece::Spelled(word) if *word.name == *text);
    let is_context = label.pieces.iter().any(|it| is(it, "-"));
    let is_name = move |piece: &Piece| match (piece, state) {
        (Piece::Spelled(word), State::Term(calculus, _)) => {
            !calculus.is_label_syntax(&word.name, is_context)
        }
        (piece, _) => matches!(piece, Piece::Bound(_)),
    };
    let all = label.pieces.iter().enumerate().filter(move |(_, it)| is_name(it));
    all.map(move |(at, piece)| (piece, at > 0 && is(&label.pieces[at - 1], "new")))
}

pub(crate) fn spelled(piece: &Piece) -> Option<&Name> {
    if let Piece::Spelled(word) = piece { Some(&word.name) } else { None }
}

fn free_names(pattern: &Pattern, written: &formula::Pattern) -> Names {
    let Pattern::Term(term) = pattern else { return Names::new() };
    let mut names = term.free_names();
    names.retain(|name| !name.starts_with('?') && written.bound.iter().all(|it| it.0 != *name));
    names
}

impl Question {
    /// `patterns` are those of `formulas`, as the model reads them.
    pub fn new(
        state: &State,
        formulas: Formulas,
        patterns: &[Pattern],
    ) -> Result<Question, Diagnostic> {
        let mut asked = Asked::default();
        for (pattern, written) in patterns.iter().zip(&formulas.patterns) {
            asked.has_any_name |= !written.bound.is_empty();
            asked.patterns.push((
                pattern,
                written.bound.iter().map(|it| it.0.clone()).collect(),
                written.span,
            ));
        }
        for node in &formulas.nodes {
            use Formula::{Composition, Diamond, Exists, Location, Somewhere, Void};
            match &node.formula {
                Void | Location(..) | Composition(_) | Somewhere(_) | Exists(..)
                    if state.graph().is_some() =>
                {
                    let reason = "a graph has no boxes, parts or names to quantify over: look into it with `has(PATTERN)`";
                    return Err(Diagnostic::new(node.span, reason));
                }
                Location(Some(Piece::Spelled(word)), _) => {
                    _ = asked.places.insert(word.name.clone())
                }
                Location(Some(Piece::Bound(_)), _) => asked.has_any_name = true,
                Diamond(Steps::Visible | Steps::Labels(_), _) => asked.is_labelled = true,
                _ => {}
            }
            let in_labels = labels(&node.formula).iter().flat_map(|label| names(state, label));
            asked.labels.extend(in_labels.filter_map(|(piece, _)| spelled(piece)).cloned());
        }
        let subject = state.subject(&asked)?;

        let sought =
            patterns.iter().zip(&formulas.patterns).map(|(it, written)| free_names(it, written));
        let sought = Vec::from_iter(sought);
        let name = |formula: &Formula| subject.number(spelled(formula.pieces().next()?)?);
        let boxes = formulas.nodes.iter().map(|it| name(&it.formula)).collect();
        let warnings = slips::warnings(state, &subject, &formulas, &sought);
        let widths = Widths::of(&formulas);
        let is_itemwise = itemwise(&formulas, &widths, &subject);
        Ok(Question { widths, is_itemwise, formulas, subject, warnings, boxes, sought })
    }

    /// The value of a name, if it has one.
    pub(crate) fn value(&self, piece: &Piece, env: &Env) -> Option<u32> {
        match piece {
            Piece::Spelled(word) => self.subject.number(&word.name),
            Piece::Bound(variable) => env.iter().find(|it| it.0 == *variable).map(|it| it.1),
        }
    }

    /// The spelling of a name, unless a rule has created it.
    pub(crate) fn spelling(&self, name: u32) -> Option<Name> {
        self.subject.space.spell(name).filter(|_| name != Places::ANONYMOUS)
    }

    /// A label, as [`join`](ambigraph_syntax::formula::join) writes it.
    pub(crate) fn text(&self, label: &Label, env: &Env) -> Option<String> {
        let piece = |it| spelled(it).cloned().or_else(|| self.spelling(self.value(it, env)?));
        label.pieces.iter().map(piece).collect::<Option<Vec<_>>>().map(formula::join)
    }
}
