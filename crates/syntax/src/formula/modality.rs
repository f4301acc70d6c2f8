//! Reading `<L>A`, `[L]A` and their weak forms.

use super::derived::{Builder, Listed};
use super::parser::{Parsed, Parser};
use super::{Label, Steps, pieces};
use crate::cursor::Cursor;
use crate::lexer::Lexeme;
use crate::{Span, Word};

impl Parser<'_> {
    pub(super) fn modality(&mut self, open: char, span: Span) -> Parsed {
        let (close, is_weak) = (if open == '<' { '>' } else { ']' }, self.at.eat(open));
        let listed = self.labels(open, close)?;
        if !(self.at.eat(close) && (!is_weak || self.at.eat(close))) {
            let closer = String::from(close).repeat(1 + usize::from(is_weak));
            return Err(self.at.expected(&format!("`,` or `{closer}`")));
        }
        let a = self.nested(Self::unary)?;
        let diamond = |build: &mut Builder<'_>, a| {
            if is_weak { build.weak_diamond(listed, a) } else { build.diamond(listed, a) }
        };
        Ok(if open == '<' {
            diamond(&mut self.build(span), a)
        } else {
            self.build(span).dual(a, diamond)
        })
    }

    fn labels(&mut self, open: char, close: char) -> Parsed<Listed> {
        let (mut listed, mut rules, mut labels) = (Listed::default(), Vec::new(), Vec::new());
        loop {
            let is_rule = self.at.is_word("rule")
                && matches!(self.at.next().peek(), Lexeme::Word(_) | Lexeme::Quoted(_));
            self.at.at += usize::from(is_rule);
            let Word { name: text, span } = self.label(open, close)?;
            match text.trim() {
                _ if is_rule => rules.push(Word { name: text, span }),
                "tau" | "τ" => listed.has_tau = true,
                "-" | "−" | "–" => {
                    listed = Listed { has_tau: true, others: vec![Steps::Visible] }
                }
                text => labels.push(Label {
                    pieces: pieces(text).into_iter().map(|it| self.piece(it, span)).collect(),
                    span,
                }),
            }
            if !self.at.eat(',') {
                break;
            }
        }
        listed.others.extend((!rules.is_empty()).then_some(Steps::Rules(rules)));
        listed.others.extend((!labels.is_empty()).then_some(Steps::Labels(labels)));
        Ok(listed)
    }

    /// A quoted label, or `-`, or a word with the symbols and parentheses around it.
    fn label(&mut self, open: char, close: char) -> Parsed<Word> {
        let start = self.at;
        if let Lexeme::Quoted(text) = start.peek().clone()
            && !text.trim().is_empty()
        {
            self.at = start.next();
            return Ok(Word { name: text, span: start.span() });
        }
        let is_second_word =
            |at: Cursor<'_>| at.at > start.at && at.word().is_some() && at.back(1).word().is_some();
        self.at = start.find(|at| {
            at.is(',')
                || at.is(open)
                || at.is(close)
                || is_second_word(at)
                || matches!(at.peek(), Lexeme::Quoted(_))
        });
        if self.at.at == start.at {
            return Err(start.expected("a label, `tau`, `rule NAME` or `-`"));
        } else if self.at.is(open) || self.at.word().is_some() {
            let found = self.at.peek().describe();
            return Err(self.at.error(format!("expected `,` or `{close}`, found {found}: a label with brackets or spaces goes in quotes")));
        } else if self.at.is_done() {
            return Err(start.back(1).error(format!("expected a `{close}` for this `{open}`")));
        }
        let span = self.at.span_since(start);
        Ok(Word { name: self.source[span.start..span.end].into(), span })
    }
}
