//! A state space as a file. Only a picture or a page holds it whole.

use std::io::{self, Write};
use std::ops::Range;

use ambigraph_calculus::Named;
use ambigraph_explore::{Edge, System, Watch};
use hashbrown::HashMap;
use serde_json::Value;

use super::names;
use crate::pictures::page::{self, Filler, Move};
use crate::pictures::refusal;
use crate::{Drawing, Error, Format, Picture, StateSpace};

/// The `"version"` of the JSON format. Fields may be added without changing it.
const JSON_VERSION: u32 = 1;

const FEWER: &str = "`--max-states N` keeps the first N states";

impl StateSpace<'_> {
    /// The formats of [`StateSpace::write`].
    pub const FORMATS: &'static [Format] = {
        use Format::*;
        &[Aut, Dot, Json, Svg, Html, Tikz, Tex]
    };

    /// The most states that a file can show, if it has a limit.
    pub fn capacity(format: Format, drawing: Drawing) -> Option<u64> {
        match format {
            Format::Html => Some(page::MAX_STATES as u64),
            _ => Picture::FORMATS.contains(&format).then_some(drawing.0.limit as u64),
        }
    }

    /// The same space, but its files have each state's barbs. In `.aut` they are loops, and the
    /// steps are `tau`. An LTS stays as it is.
    #[must_use]
    pub fn with_barbs(self) -> Self {
        StateSpace { writes_barbs: !self.is_labelled(), ..self }
    }

    /// Writes it, under the limits of its search. Only a picture or a page uses `drawing`.
    pub fn write(
        &self,
        format: Format,
        drawing: Drawing,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        if self.writes_barbs {
            self.require_all_steps("write barbs")?;
        }
        self.watched(|watch| {
            let out = &mut watch.guard(out);
            let written = match format {
                Format::Aut => self.aut(out).map_err(Error::from),
                Format::Json => self.json(watch, out).map_err(Error::from),
                Format::Dot => {
                    let reduced =
                        if self.system.reduction().is_some() { ", in a reduced space" } else { "" };
                    let title = format!("{}{reduced}", self.summary());
                    ambigraph_viz::write_dot(out, &title, self.drawn(watch)).map_err(Error::from)
                }
                Format::Html => self.page(drawing, watch, out),
                _ => self.picture(drawing, watch).and_then(|picture| picture.write(format, out)),
            };
            written.map_err(|error| watch.halted().map_or(error, Error::stopped))
        })
    }

    fn json(&self, watch: &Watch, out: &mut dyn Write) -> io::Result<()> {
        let (complete, stopped) = (self.is_complete(), self.stop().name());
        write!(out, r#"{{"format":"ambigraph-space","version":{JSON_VERSION},"#)?;
        write!(out, r#""complete":{complete},"stopped":"{stopped}","initial":0"#)?;
        if self.system.reduction().is_some() {
            write!(out, r#","partial_order":true"#)?;
        }
        let mut number = itoa::Buffer::new();
        array(out, "states", self.texts(watch).zip(0u32..), |line, (text, id)| {
            write!(line, r#"{{"id":{id},"process":"#)?;
            serde_json::to_writer(&mut *line, &text)?;
            let (terminal, expanded) =
                (self.ends().binary_search(&id).is_ok(), !self.open().contains(&id));
            write!(line, r#","terminal":{terminal},"expanded":{expanded}"#)?;
            self.barbs(id)
                .map_or(Ok(()), |barbs| write!(line, r#","barbs":{}"#, Value::from(barbs)))
        })?;
        // There are millions of transitions and few rules, so each rule's fields are quoted once.
        let mut fields = HashMap::new();
        array(out, "transitions", self.steps(), |line, Edge { source, rule, target }| {
            let fields = fields.entry(rule).or_insert_with(|| {
                let action = self.system.action(rule).map(|it| Value::from(&it.text[..]));
                let label = action.map_or(String::new(), |label| format!(r#""label":{label},"#));
                format!(r#","rule":{},{label}"target":"#, Value::from(self.system.rule_name(rule)))
            });
            line.extend(br#"{"source":"#);
            line.extend(number.format(source).as_bytes());
            line.extend(fields.as_bytes());
            line.write_all(number.format(target).as_bytes())
        })?;
        writeln!(out, "}}")
    }

    fn picture(&self, Drawing(options): Drawing, watch: &Watch) -> Result<Picture, Error> {
        let items = usize::try_from(self.states() + self.transitions()).unwrap_or(usize::MAX);
        let advice = format!("{FEWER}, and .html and .dot files hold far more");
        options.admit(items, "states and transitions").map_err(|it| refusal(it).offer(&advice))?;
        let space = ambigraph_viz::Space { states: self.drawn(watch).collect() };
        let picture = watch.check().and_then(|()| watch.race(move || space.picture(&options)));
        picture.map_err(Error::stopped)?.map(Picture).map_err(refusal)
    }

    fn page(&self, drawing: Drawing, watch: &Watch, out: &mut dyn Write) -> Result<(), Error> {
        if self.quotient.is_some() || self.writes_barbs {
            return Err(Error::input("a page shows the space itself, unreduced and without barbs"));
        }
        page::admit(self.states() as usize, 0).map_err(|error| error.offer(FEWER))?;
        let (mut filler, mut states) = (Filler::new(&self.model, drawing), Vec::new());
        for named in names::states(self, None, watch, |_, named| named.clone()) {
            let state = self.read(&named);
            filler.admit(&state).map_err(|error| error.offer(FEWER))?;
            states.push((named, state));
        }
        let mut namer = self.system.namer();
        for ((named, state), (steps, complete)) in states.iter().zip(self.by_source()) {
            watch.check().map_err(Error::stopped)?;
            let targets: Vec<_> = steps.iter().map(|it| self.explored.state(it.target)).collect();
            let shown = |index: usize| &states[steps[index].target as usize];
            // A target may be shown in the names of another path, so each step also has its own.
            let step = |index: usize, own: Named| {
                let step = self.model.step(&self.system, steps[index].rule, self.system.read(&own));
                let step = Move::Step(step);
                (step, steps[index].target as usize, shown(index).1.clone())
            };
            let otherwise = |index| shown(index).0.clone();
            let steps = names::successors(&mut namer, named, &targets, watch, otherwise, step);
            filler.add(state, steps.into_iter().take_while(|_| watch.check().is_ok()), complete)?;
        }
        Ok(filler.page.write(out)?)
    }

    /// The text of each state, in the user's names.
    fn texts<'a>(&'a self, watch: &'a Watch) -> impl Iterator<Item = String> {
        let wanted = self.quotient.as_ref().map(|quotient| &quotient.representatives[..]);
        names::states(self, wanted, watch, |texts, named| texts.of(&self.system, named))
    }

    /// The states that may have steps which are not listed.
    pub(super) fn open(&self) -> Range<u32> {
        if self.quotient.is_some() { 0..0 } else { self.explored.open() }
    }

    /// For each state its edges, and whether those are all its steps.
    fn by_source(&self) -> impl Iterator<Item = (Vec<Edge>, bool)> {
        let (mut edges, mut expander) = (self.steps().peekable(), self.system.expander());
        (0..self.states() as u32).map(move |state| {
            let own = std::iter::from_fn(|| edges.next_if(|edge| edge.source == state)).collect();
            (own, !self.open().contains(&state) || !self.explored.lacks_steps(&mut expander, state))
        })
    }

    /// The barbs of a state, if they are to be written.
    pub(super) fn barbs(&self, state: u32) -> Option<Vec<String>> {
        let barbs = self.writes_barbs.then(|| match &self.quotient {
            Some(quotient) => quotient.barbs(state).into_iter().collect(),
            None => self.system.barbs(self.explored.state(state)),
        });
        Some(barbs?.iter().map(ToString::to_string).collect())
    }

    fn drawn<'a>(&'a self, watch: &'a Watch) -> impl Iterator<Item = ambigraph_viz::State> {
        let states = self.texts(watch).zip(self.by_source()).zip(0..);
        states.map(|((mut text, (steps, complete)), state)| {
            text.extend(self.barbs(state).into_iter().flatten().map(|barb| format!(" ↓{barb}")));
            let step = |it: &Edge| (self.label(*it).to_owned(), it.target as usize);
            ambigraph_viz::State { text, steps: steps.iter().map(step).collect(), complete }
        })
    }
}

/// Writes a further field of an object, with one object on each line. `open` writes that but for its
/// closing brace.
fn array<T>(
    out: &mut dyn Write,
    name: &str,
    items: impl Iterator<Item = T>,
    mut open: impl FnMut(&mut Vec<u8>, T) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, ",\"{name}\":[")?;
    let mut line = Vec::new();
    for (index, item) in items.enumerate() {
        line.clear();
        line.extend(if index == 0 { &b"\n"[..] } else { b",\n" });
        open(&mut line, item)?;
        line.push(b'}');
        out.write_all(&line)?;
    }
    write!(out, "]")
}
