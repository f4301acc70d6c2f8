//! Labels and boxes that a model cannot have. A slip in one makes a safety property true.

use ambigraph_syntax::formula::pieces;
use ambigraph_syntax::{Head, Kind, Name, NameDecl, Term};

use super::Subject;
use crate::space::start::with_bodies;
use crate::{Calculus, State};

fn is_word(piece: &Name) -> bool {
    piece.starts_with(|c: char| c.is_alphanumeric() || "_`?".contains(c))
}

impl Subject {
    /// Whether its calculus has an operator whose body runs.
    pub fn has_boxes(&self) -> bool {
        matches!(&self.start, State::Term(it, _) if it.signature().operators.iter().any(|it| it.kind == Kind::Box))
    }

    /// Whether no transition can have a label with these pieces, whatever its other names. `channel`
    /// is its first name, if that must be the process's own.
    pub fn lacks_label(&self, label: &[Name], channel: Option<&Name>) -> bool {
        let is_context = label.iter().any(|it| **it == *"-");
        let State::Term(calculus, term) = &self.start else { return !is_context };
        let mut fitting = calculus.file().names.iter().filter(|it| calculus.fits(it, label));
        !is_context
            && !fitting.any(|it| channel.is_none_or(|name| calculus.may_offer(term, it, name)))
    }
}

impl Calculus {
    /// Whether a label has the symbols and the fixed words of a short name.
    fn fits(&self, declared: &NameDecl, label: &[Name]) -> bool {
        let (Some(short), Some(minimal)) =
            (&declared.short, self.minimal().iter().find(|it| *it.name == *declared.name.name))
        else {
            return false;
        };
        let (short, names) = (
            pieces(&short.name),
            self.file().rules[self.rules[minimal.rule].declaration].left.term.free_names(),
        );
        let symbols = |all: &[Name]| {
            Vec::from_iter(
                all.iter().filter(|it| !is_word(it) && !matches!(&***it, "," | "*")).cloned(),
            )
        };
        let is_name = |word: &Name| names.contains(word) || names.contains(&*format!("{word}*"));
        symbols(&short) == symbols(label)
            && short.iter().filter(|it| is_word(it)).all(|it| is_name(it) || label.contains(it))
    }

    /// Whether `name` may come to stand first in an operator that a derived rule takes from the process.
    fn may_offer(&self, term: &Term, declared: &NameDecl, name: &Name) -> bool {
        let named = self.minimal().iter().filter(|it| *it.name == *declared.name.name);
        let types = named.flat_map(|it| {
            it.part.edges.iter().map(|&edge| self.rules[it.rule].production.left.edge_type(edge))
        });
        let operators = Vec::from_iter(types.filter_map(|ty| self.vocabulary.operator(ty)));
        let may_be = |head: &Head| match head {
            Head::Op(operator, _) if operators.contains(&operator) => {
                head.uses().any(|it| it == name)
            }
            Head::Op(..) => head.uses().skip(1).any(|it| it == name),
            Head::Call(callee, _) => {
                head.uses().any(|it| it == name)
                    && !callee
                        .formals()
                        .zip(head.uses())
                        .filter(|it| it.1 == name)
                        .all(|it| it.0 == name)
            }
            _ => head.uses().any(|it| it == name),
        };
        with_bodies(term).any(|it| it.heads().any(may_be))
    }
}
