//! Formulas: Cardelli and Gordon's ambient logic, CTL, and Kozen's modal μ-calculus.
//!
//! They are read into one small core, in which the other operators are defined (`derived.rs`). So
//! `AG not a[]` is `not min X. a[0] or <reduction>X`, with two negations more.
//!
//! ```
//! use ambigraph_syntax::formula::{Formula, parse};
//!
//! let formulas = parse(&Default::default(), "safe: not a[]; live: EF b[]")?;
//! let live = &formulas.properties[1];
//! assert_eq!((live.name.as_deref(), &*live.text), (Some("live"), "EF b[]"));
//! assert!(matches!(formulas[live.root].formula, Formula::Least(..)));
//! # Ok::<(), ambigraph_syntax::Diagnostic>(())
//! ```

mod derived;
mod file;
mod label;
mod modality;
mod parser;

use std::ops::Index;

pub use self::file::parse;
pub use self::label::{join, pieces};
use crate::{Name, Span, Word};

/// The most operators and parentheses that lie one inside the other. Each part of a `|` counts.
pub const MAX_DEPTH: usize = 1000;

/// The most words and symbols in one text, and the most operators that an abbreviation stands for.
pub const MAX_LENGTH: usize = 100_000;

/// A subformula. It has a higher number than those inside it.
pub type Id = u32;

/// A variable for a name, or one for a fixed point. Each binder has its own number.
pub type Variable = u32;

/// The core of the logic.
#[derive(Clone, Debug)]
pub enum Formula {
    /// `true` or `false`.
    Truth(bool),
    /// `not A`.
    Not(Id),
    /// `A and B`, of any number.
    And(Vec<Id>),
    /// `A or B`, of any number.
    Or(Vec<Id>),
    /// `0`.
    Void,
    /// `n[A]`, or `_[A]` for any box.
    Location(Option<Piece>, Id),
    /// `A | B`, of any number. None of them is a composition itself.
    Composition(Vec<Id>),
    /// `somewhere A`.
    Somewhere(Id),
    /// `exists x. A`.
    Exists(Variable, Id),
    /// `has(…)`, with the position of its [`Pattern`].
    Has(usize),
    /// `<L>A`. Without `A` it only asks for a step, and no run need take that.
    Diamond(Steps, Option<Id>),
    /// `min X. A`.
    Least(Id),
    /// `X`, with its position in [`Formulas::fixed_points`].
    Again(Variable),
}

/// A name in a formula, or a word or a symbol of a label.
#[derive(Clone, Debug)]
pub enum Piece {
    /// As it is written.
    Spelled(Word),
    /// One that a quantifier binds.
    Bound(Variable),
}

/// The steps that a modality is about.
#[derive(Clone, Debug)]
pub enum Steps {
    /// All reductions.
    Silent,
    /// Those by one of these rules.
    Rules(Vec<Word>),
    /// All other transitions.
    Visible,
    /// Those with one of these labels.
    Labels(Vec<Label>),
}

/// A label, as `lts` would print it.
#[derive(Clone, Debug)]
pub struct Label {
    /// Its words and symbols.
    pub pieces: Vec<Piece>,
    /// Where it is written.
    pub span: Span,
}

/// The argument of a `has`. Only a model can read it.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// Where it is written.
    pub span: Span,
    /// Its words.
    pub words: Vec<Word>,
    /// Those that a quantifier binds.
    pub bound: Vec<(Name, Variable)>,
}

/// A subformula, with what is known of it as a whole.
#[derive(Clone, Debug)]
pub struct Node {
    /// Its operator.
    pub formula: Formula,
    /// Where that is written.
    pub span: Span,
    /// The variables for names that it depends on, in order: through a fixed point too.
    pub names: Vec<Variable>,
    /// Whether it has a modality or a fixed point.
    pub is_temporal: bool,
    /// The variables of fixed points that are free in it.
    recurs: Vec<Occurrence>,
    depth: usize,
    /// Its operators, without those below a temporal one.
    size: usize,
}

#[derive(Clone, Copy, Debug)]
struct Occurrence {
    variable: Variable,
    /// Whether it stands under an odd number of negations.
    is_negated: bool,
    span: Span,
}

/// A formula to be checked.
#[derive(Clone, Debug)]
pub struct Property {
    /// Its name, if it has one.
    pub name: Option<Name>,
    /// How it is written.
    pub text: String,
    /// Its outermost operator.
    pub root: Id,
}

/// The formulas of one text. They may share subformulas.
#[derive(Clone, Debug, Default)]
pub struct Formulas {
    /// Those to check, in order.
    pub properties: Vec<Property>,
    /// All subformulas, by their [`Id`].
    pub nodes: Vec<Node>,
    /// The arguments of `has`.
    pub patterns: Vec<Pattern>,
    /// The binder of each variable of a fixed point.
    pub fixed_points: Vec<Id>,
    /// The number of variables for names.
    pub quantifiers: usize,
}

impl Index<Id> for Formulas {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }
}

impl Formula {
    /// Its immediate subformulas.
    pub fn operands(&self) -> &[Id] {
        use Formula::*;
        match self {
            And(all) | Or(all) | Composition(all) => all,
            Not(it) | Location(_, it) | Somewhere(it) | Exists(_, it) | Least(it) => {
                std::slice::from_ref(it)
            }
            Diamond(_, then) => then.as_slice(),
            Truth(_) | Void | Has(_) | Again(_) => &[],
        }
    }

    /// The name of its box, or the pieces of its labels.
    pub fn pieces(&self) -> impl Iterator<Item = &Piece> {
        let (name, labels) = match self {
            Formula::Location(name, _) => (name.as_ref(), &[][..]),
            Formula::Diamond(Steps::Labels(labels), _) => (None, &labels[..]),
            _ => (None, &[][..]),
        };
        name.into_iter().chain(labels.iter().flat_map(|label| &label.pieces))
    }

    /// Whether it is a modality, a fixed point or a variable for one.
    pub fn is_temporal(&self) -> bool {
        matches!(self, Formula::Diamond(..) | Formula::Least(_) | Formula::Again(_))
    }
}

impl Node {
    /// Whether a variable of a fixed point is free in it.
    pub fn recurs(&self) -> bool {
        !self.recurs.is_empty()
    }
}

impl Formulas {
    /// Adds a subformula, whose operands are there.
    fn add(&mut self, formula: Formula, span: Span) -> Id {
        let operands = || formula.operands().iter().map(|&id| &self[id]);
        let mut names = Vec::from_iter(operands().flat_map(|it| &it.names).copied());
        let mut recurs = Vec::from_iter(operands().flat_map(|it| &it.recurs).copied());
        names.extend(formula.pieces().filter_map(|it| match it {
            Piece::Bound(variable) => Some(variable),
            Piece::Spelled(_) => None,
        }));
        let mut depth = 1;
        match formula {
            Formula::Has(at) => names.extend(self.patterns[at].bound.iter().map(|it| it.1)),
            Formula::Exists(variable, _) => names.retain(|&it| it != variable),
            Formula::Not(_) => recurs.iter_mut().for_each(|it| it.is_negated ^= true),
            Formula::Again(variable) => {
                recurs.push(Occurrence { variable, is_negated: false, span })
            }
            Formula::Composition(ref parts) => depth = parts.len(),
            _ => {}
        }
        names.sort_unstable();
        names.dedup();
        recurs.sort_by_key(|it| (it.variable, it.is_negated));
        recurs.dedup_by_key(|it| (it.variable, it.is_negated));
        depth += operands().map(|it| it.depth).max().unwrap_or(0);
        let below = operands().map(|it| it.size).filter(|_| !formula.is_temporal());
        let size = below.fold(1, usize::saturating_add);
        let is_temporal = formula.is_temporal() || operands().any(|it| it.is_temporal);
        self.nodes.push(Node { formula, span, names, is_temporal, recurs, depth, size });
        self.nodes.len() as Id - 1
    }

    /// Gives each subformula the names that its fixed points depend on. Their binders come later.
    fn spread_names(&mut self) {
        for id in (0..self.nodes.len()).rev() {
            let binders =
                self.nodes[id].recurs.iter().map(|it| self.fixed_points[it.variable as usize]);
            let more = Vec::from_iter(binders.flat_map(|binder| &self[binder].names).copied());
            let names = &mut self.nodes[id].names;
            names.extend(more);
            names.sort_unstable();
            names.dedup();
        }
    }
}
