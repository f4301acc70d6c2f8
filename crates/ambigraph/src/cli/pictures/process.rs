//! Drawing the processes of a calculus.

use ambigraph_calculus::{Calculus, Encoded, Key, Transition};
use ambigraph_graph::{Edge, Node};
use ambigraph_syntax::{Head, Term};
use ambigraph_viz::{Boxes, Changes, Diagram, Figure, Options, Picture, Rule, Typing};

use super::subject::{Label, Move, Subject, View, no_diagram};
use crate::cli::Result;

impl Subject for Calculus {
    type State = Term;
    type Key = Key;
    type Witness = Transition;

    fn typing(&self) -> Typing<'_> {
        Typing { types: self.types(), anchor: self.roots().anchor }
    }

    fn print(&self, term: &Term) -> String {
        self.print(term)
    }

    fn key(&self, term: &Term) -> Key {
        self.key(term)
    }

    fn view(&self, term: &Term) -> View<'_> {
        View {
            figure: figure(self, self.encode_traced(term)),
            boxes: Some(Boxes::new(self.signature(), term)),
        }
    }

    fn reduct(
        &self,
        term: &Term,
        pick: impl FnOnce(usize) -> usize,
    ) -> Result<Option<(String, Term)>> {
        Ok(self.reduct(term, pick)?.map(|reduct| (reduct.rule, reduct.target)))
    }

    fn labels(&self, term: &Term) -> Result<Vec<Move<Self>>> {
        let labelled = |transition: Transition| Move {
            rule: transition.rule.clone(),
            production: self.rules()[self.minimal()[transition.minimal].rule].name.clone(),
            target: transition.target.clone(),
            label: Some(Label {
                text: self.print(&transition.label),
                is_silent: transition.label == Term::node(Head::Hole, Term::nil()),
                witness: transition,
            }),
        };
        Ok(self.labels(term)?.into_iter().map(labelled).collect())
    }

    fn changes(&self, source: &Term, _: &Term, shown: &Term) -> (Changes, Changes) {
        let [before, after] = [source, shown].map(|term| Boxes::new(self.signature(), term));
        let changes = |term: &Term, ours: &Boxes, theirs: &Boxes| {
            let (boxes, origins) = (ours.changes(theirs), self.encode_traced(term).origins);
            let heads: Vec<_> = boxes.iter().map(|&item| Some(ours.origin(item))).collect();
            let edges = (0..)
                .map(Edge)
                .zip(origins)
                .filter(|(_, origin)| heads.binary_search(origin).is_ok());
            Changes { boxes, edges: edges.map(|(edge, _)| edge).collect() }
        };
        (changes(source, &before, &after), changes(shown, &after, &before))
    }

    fn rules(&self) -> Vec<Rule<'_>> {
        let rules = self.rules().iter().filter(|rule| rule.length.is_none_or(|length| length == 1));
        let drawn = rules.map(|rule| {
            let (left, right) = (self.print(&rule.left), self.print(&rule.right));
            let lists = if rule.length.is_some() { ", with lists of one name" } else { "" };
            // The rule's own names and variables are set as the user's, and the rest as ours.
            let label = |(node, name): (Node, &String)| {
                let is_place = self.roots().sorts.contains(&rule.production.left.sort(node));
                let ours = is_place && !name.starts_with(char::is_uppercase);
                (node, if ours { format!("({name})") } else { name.clone() })
            };
            Rule {
                typing: self.typing(),
                production: &rule.production,
                names: rule.production.left.nodes().zip(&rule.node_names).map(label).collect(),
                caption: format!("{left} -> {right}{lists}"),
            }
        });
        drawn.collect()
    }

    fn coalescible(&self, rule: &Rule) -> Vec<Node> {
        let (left, roots) = (&rule.production.left, self.roots().sorts);
        let source =
            self.rules().iter().find(|source| std::ptr::eq(&source.production, rule.production));
        let free = source.map(|source| source.left.free_names()).unwrap_or_default();
        let names = rule.names.iter().filter(|(node, _)| !roots.contains(&left.sort(*node)));
        names.filter(|(_, name)| free.contains(name.as_str())).map(|&(node, _)| node).collect()
    }

    fn diagram(
        &self,
        term: &Term,
        transition: &Transition,
        mut caption: String,
        options: &Options,
    ) -> Result<Picture> {
        let explanation = self.explain(term, transition).ok_or_else(no_diagram)?;
        if explanation.process != *term {
            caption += &format!(
                "\nG has the copies that the step uses: {}",
                self.print(&explanation.process)
            );
        }
        let (source, borrowed) =
            (figure(self, explanation.source.clone()), explanation.borrowed.clone());
        Ok(Diagram { step: explanation.step(), source, borrowed, caption }.picture(options)?)
    }
}

fn figure(calculus: &Calculus, encoded: Encoded) -> Figure<'_> {
    Figure::new(calculus.typing(), encoded.graph).named(encoded.names)
}
