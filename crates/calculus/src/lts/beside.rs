//! Labels whose variables land beside the target, where they can be forgotten.
//!
//! In `a(x).P + M | a<b>.Q + N -> P{b/x} | Q`, an output borrows `a(x).P + M`. The rule discards
//! `M`, and `P` *lands* at the top, having heard `b`. A label is the context together with that
//! outcome, so `a<b>` and `a<c>` differ although they borrow the same.

use ambigraph_engine::{Offer, Offers};
use ambigraph_graph::Node;
use ambigraph_syntax::{Edit, Head, Name, Part, Proviso, Term};

use super::attacker::Heard;
use super::{Context, Draft, Partner, Stem, short};
use crate::encode::find;
use crate::symbols::Symbols;
use crate::{Calculus, Minimal, Rule};

/// The visible minimal transitions of such a calculus.
pub(crate) struct Beside {
    pub(super) offers: Offers,
    shapes: Vec<Shape>,
}

/// What one of them borrows, in the rule's own names.
struct Shape {
    minimal: usize,
    borrowed: Term,
    /// Each variable that lands, with the node of `L` that it hears for each bound name.
    landing: Vec<(Name, Vec<(Name, Node)>)>,
}

impl Calculus {
    /// Whether the states of its LTS keep the variables of labels.
    pub fn keeps_variables(&self) -> bool {
        self.beside().is_none()
    }

    /// Whether they do not, and a context can give or hear a name.
    pub fn passes_names(&self) -> bool {
        self.beside().is_some_and(|beside| beside.offers.pass_names())
    }

    pub(crate) fn beside(&self) -> Option<&Beside> {
        self.beside.get_or_init(|| Beside::of(self)).as_ref()
    }
}

impl Beside {
    fn of(calculus: &Calculus) -> Option<Beside> {
        let (signature, rules) = (calculus.signature(), &calculus.file().rules);
        // No list of names covers every message, and a scope or `free` tells a name that was sent
        // out from a constant.
        let mut provisos = rules.iter().flat_map(|rule| &rule.provisos);
        if signature.has_messages()
            || signature.has_processes()
            || signature.operators.iter().any(|operator| operator.scope)
            || provisos.any(|proviso| matches!(proviso, Proviso::Free(_)))
        {
            return None;
        }
        let minimal = calculus.minimal();
        let visible = (0..minimal.len()).filter(|&at| {
            !minimal[at].part.is_total(&calculus.rules[minimal[at].rule].production.left)
        });
        let shape = |at: usize| Shape::of(at, &minimal[at], &calculus.rules[minimal[at].rule]);
        let shapes: Vec<_> = visible.map(shape).collect::<Option<_>>()?;
        let parts = shapes.iter().map(|shape| {
            let Minimal { rule, part, .. } = &minimal[shape.minimal];
            let heard = shape.landing.iter().flat_map(|(_, heard)| heard).map(|&(_, node)| node);
            ((*rule, &calculus.rules[*rule].production, part), heard.collect())
        });
        Some(Beside { offers: Offers::new(&calculus.engine, parts), shapes })
    }

    /// The label of an offer. Its variables and bound names are numbered from left to right.
    pub(super) fn draft(&self, calculus: &Calculus, symbols: &Symbols, offer: &Offer) -> Draft {
        let Shape { minimal, borrowed, landing } = &self.shapes[offer.minimal];
        let minimal = &calculus.minimal()[*minimal];
        let rule = &calculus.rules[minimal.rule];
        let value = |node: Node| symbols.spell(offer.names[node.index()]?);
        let variables = Vec::from_iter(borrowed.heads().filter_map(Head::variable));
        let binders = Vec::from_iter(borrowed.heads().flat_map(Head::inputs));
        let numbered = |stem: Stem, all: &[&Name], name: &Name| {
            let nth = all.iter().position(|it| *it == name).unwrap_or(0) as u32;
            symbols.spell(symbols.generated(stem as usize, nth)).unwrap_or(name.clone())
        };
        let variable = |name: &Name| numbered(Stem::Variable, &variables, name);
        let bound = |name: &Name| numbered(Stem::Binder, &binders, name);
        let used = |name: &Name| find(&rule.free, name).and_then(value).unwrap_or(name.clone());
        let parts = borrowed.edit(|_, head| {
            Edit::Keep(match head {
                Head::Var(name, _) => Head::Var(variable(name), Vec::new()),
                head => head.rename(used, bound),
            })
        });
        let extruded = Vec::from_iter(offer.extruded.iter().filter_map(|&it| symbols.spell(it)));
        let mut unheard = extruded.clone();
        let mut hear = |(binder, node): &(Name, Node)| {
            let name = value(*node)?;
            let is_new = unheard.extract_if(.., |it| *it == name).count() > 0;
            Some(Heard { binder: bound(binder), name, is_new })
        };
        let landing = landing
            .iter()
            .map(|(it, all)| (variable(it), all.iter().filter_map(&mut hear).collect()));
        let landing: Vec<(Name, Vec<Heard>)> = landing.collect();

        let context = calculus.print(&Term::hole().par(parts.clone()));
        let key = format!("{context} {landing:?}");
        let heard = landing.iter().flat_map(|(_, heard)| heard).map(|it| it.name.clone());
        let heard = short::list(heard, &mut extruded.clone());
        let text = short::name(calculus, minimal, value, extruded);
        let text = text.unwrap_or(if heard.is_empty() {
            context
        } else {
            format!("{context} hears {heard}")
        });
        let continuation = landing.into_iter().rev().max_by_key(|(_, heard)| heard.len());
        let context = Context::Beside(Partner { parts, continuation });
        Draft { rule: minimal.rule, key, text, context }
    }
}

impl Shape {
    /// There is none if the context encloses the process, or if a variable lands anywhere else.
    fn of(number: usize, minimal: &Minimal, rule: &Rule) -> Option<Shape> {
        let is_own = |at| minimal.part.edges.iter().any(|it| rule.origin[it.index()] == Some(at));
        let (mut borrowed, mut first) = (Term::nil(), 0);
        for part in rule.left.parts() {
            let nodes = (first..).zip(part.process().nodes());
            let operators = nodes.filter(|(_, node)| matches!(node.head, Head::Op(..)));
            let (own, lent): (Vec<_>, Vec<_>) = operators.partition(|&(at, _)| is_own(at));
            match (own.is_empty(), lent.is_empty()) {
                (false, false) => return None,
                (true, false) => borrowed = borrowed.par(part.process().to_term()),
                (_, true) => {}
            }
            first += part.process().nodes().len();
        }

        // A label spells each name that the context uses as the constant that it matches.
        let binds = |part: &Part<'_>| part.head().inputs().next().is_some();
        let has_operator =
            |it: Part<'_>| it.body().nodes().iter().any(|it| it.head.variable().is_none());
        if borrowed.process().descendants().filter(binds).any(has_operator) {
            return None;
        }
        let is_lent =
            |part: &Part<'_>| borrowed.heads().any(|it| it.variable() == part.head().variable());
        let is_bound = |name: &Name| borrowed.heads().flat_map(Head::inputs).any(|it| it == name);
        let land = |(part, above): (Part<'_>, Vec<&Head>)| {
            let Head::Var(variable, formals) = part.head() else { return None };
            let is_beside =
                |head: &&Head| matches!(head, Head::New(names) if !names.iter().any(is_bound));
            let heard = formals.iter().zip(part.messages()).map(|(formal, message)| {
                let mut created = above.iter().flat_map(|head| head.binders());
                let name = message.as_name().filter(|name| created.all(|it| it != *name))?;
                Some((formal.clone(), find(&rule.free, name)?))
            });
            above.iter().all(is_beside).then_some((variable.clone(), heard.collect::<Option<_>>()?))
        };
        let variables = rule.right.occurrences(|head| head.variable().is_some());
        let landing =
            variables.filter(|(part, _)| is_lent(part)).map(land).collect::<Option<_>>()?;
        Some(Shape { minimal: number, borrowed, landing })
    }
}
