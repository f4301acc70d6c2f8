//! The borrowed-context diagram of a transition (Bonchi, Gadducci and Monreale, Fig. 4).

use ambigraph_calculus::{Origin, State};
use ambigraph_rewrite::textbook::borrowed_step;
use ambigraph_syntax::count;
use ambigraph_viz::Diagram;

use super::refusal;
use super::view::{Views, figure};
use crate::{Drawing, Error, Picture, Process, Transition};

impl Transition {
    /// Its borrowed-context diagram.
    pub fn picture(&self, Drawing(options): Drawing) -> Result<Picture, Error> {
        let (Transition { rule, target, source, origin, .. }, label) = (self, self.full_label());
        let own = Views::of(&source.state).figure;
        own.admit(&options).map_err(refusal)?;
        let mut caption = format!("source: {source}\nlabel: {label}\ntarget: {target}");
        if rule != origin.production() {
            caption = format!("transition: {rule}\n{caption}");
        }
        let picture = match (origin, &*source.state) {
            (Origin::Term(calculus, found), State::Term(_, term)) => {
                let explained = calculus.explain(term, found).ok_or_else(no_diagram)?;
                if explained.process != *term {
                    let copies = calculus.print(&explained.process);
                    caption += &format!("\nG has the copies that the step uses: {copies}");
                }
                let (source, borrowed) = (explained.source.clone(), explained.borrowed.clone());
                let source = figure(calculus, source);
                Diagram { step: explained.step(), source, borrowed, caption }.picture(&options)
            }
            (Origin::Graph(grammar, found), State::Graph(_, graph)) => {
                let ((rule, matched), borrowed) = (&found.witness, found.borrowed.clone());
                let production = &grammar.rules()[*rule].production;
                let d = matched.support(&production.left);
                let step = borrowed_step(production, &graph.graph, d, matched.on_support());
                let step = step.ok_or_else(no_diagram)?;
                Diagram { step, source: own, borrowed, caption }.picture(&options)
            }
            _ => unreachable!("a step stays in its model"),
        };
        picture.map(Picture).map_err(refusal)
    }
}

impl Process {
    /// The diagram of one of its [`Process::labels`]: the only one of the rule `choice`, or the
    /// one with that number, from 1.
    pub fn diagram(&self, choice: &str, drawing: Drawing) -> Result<Picture, Error> {
        Views::of(&self.state).figure.admit(&drawing.0).map_err(refusal)?;
        let all: Vec<_> = (1_usize..).zip(self.labels()?).collect();
        let is_chosen =
            |(row, it): &&(_, Transition)| it.rule == choice || choice.parse() == Ok(*row);
        let mut rows: Vec<_> = all.iter().filter(is_chosen).collect();
        let mut reason = match rows[..] {
            [(_, only)] => return only.picture(drawing),
            [] => {
                rows.extend(&all);
                let listed = count(rows.len(), "transition");
                format!("there is no transition `{choice}`: `labels` lists {listed}")
            }
            _ => {
                let many = count(rows.len(), "transition");
                format!("{many} are named `{choice}`, so give the number of one in `labels`:")
            }
        };
        reason.extend(rows.iter().take(20).map(|(row, step)| format!("\n  {row}  {}", step.rule)));
        Err(Error::input(reason + if rows.len() > 20 { "\n  ..." } else { "" }))
    }
}

pub(super) fn no_diagram() -> Error {
    Error::limit("no match of the rule's span was found for this transition")
}
