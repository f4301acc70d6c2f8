//! Random Seal processes, as text. Most hold a redex or a near miss of one.

use ambigraph_random::{Rng, show};
use ambigraph_semantics::seal::Dialect;

/// Few names, so that actions meet, and binders capture and shadow.
const CHANNELS: [&str; 2] = ["a", "b"];
const SEALS: [&str; 2] = ["n", "m"];

pub(crate) struct Generator {
    pub(crate) rng: Rng,
    dialect: Dialect,
}

impl Generator {
    pub(crate) fn new(dialect: Dialect, seed: u64) -> Generator {
        Generator { rng: Rng::with_seed(seed), dialect }
    }

    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    pub(crate) fn name(&mut self) -> &'static str {
        self.pick(&[CHANNELS, SEALS].concat())
    }

    fn mostly(&mut self, names: &[&'static str]) -> &'static str {
        if self.rng.u8(..8) == 0 { self.name() } else { self.pick(names) }
    }

    fn names(&mut self, count: usize, names: &[&'static str]) -> String {
        (0..count).map(|_| self.mostly(names)).collect::<Vec<_>>().join(", ")
    }

    fn binders(&mut self, count: usize) -> String {
        let mut names = [CHANNELS, SEALS].concat();
        self.rng.shuffle(&mut names);
        names[..count].join(", ")
    }

    /// `text` in parentheses, now and then restricted.
    fn scoped(&mut self, text: String) -> String {
        match self.rng.u8(..8) {
            0 | 1 => format!("(new {})({text})", self.name()),
            2 => format!("(new {})({text})", self.binders(2)),
            _ => format!("({text})"),
        }
    }

    /// `action.P`, now and then replicated.
    fn prefixed(&mut self, action: String, depth: usize) -> String {
        let bang = if self.rng.u8(..8) == 0 { "!" } else { "" };
        format!("{bang}{action}.{}", self.below(depth))
    }

    fn below(&mut self, depth: usize) -> String {
        match depth {
            _ if self.rng.u8(..3) == 0 => "0".into(),
            0 => match self.rng.u8(..3) {
                0 => format!("{}[]", self.name()),
                _ => self.action(),
            },
            _ => self.process(depth - 1),
        }
    }

    pub(crate) fn action(&mut self) -> String {
        let at = match self.rng.u8(..4) {
            0 => "@up".into(),
            1 => format!("@{}", self.mostly(&SEALS)),
            _ => String::new(),
        };
        let (channel, arity) = (self.mostly(&CHANNELS), self.pick(&[0, 0, 1, 1, 2]));
        match self.rng.u8(..6) {
            0 | 1 => format!("{channel}{at}!({})", self.names(arity, &CHANNELS)),
            2 | 3 => format!("{channel}{at}?({})", self.binders(arity)),
            4 => format!("{channel}{at}!{{{}}}", self.mostly(&SEALS)),
            _ => format!("{channel}{at}?{{{}}}", self.names(arity, &SEALS)),
        }
    }

    /// The parties of one rule of Fig. 2, unless a restriction or a slip keeps them apart.
    fn redex(&mut self, depth: usize) -> String {
        let (x, y, v) = (self.mostly(&CHANNELS), self.mostly(&SEALS), self.mostly(&SEALS));
        let crosses = self.rng.u8(..3) != 0;
        let places = match self.dialect {
            _ if !crosses => [String::new(), String::new()],
            Dialect::Shared => [format!("@{y}"), "@up".into()],
            Dialect::Located if self.rng.bool() => [format!("@{y}"), String::new()],
            Dialect::Located => [String::new(), "@up".into()],
        };
        let (giver, arity) = (self.rng.usize(..2), self.rng.usize(..4));
        let (give, take, seal) = if self.rng.bool() {
            let read = if self.rng.u8(..8) == 0 { self.rng.usize(..3) } else { arity };
            let sent = self.names(arity, &[CHANNELS, SEALS].concat());
            (format!("!({sent})"), format!("?({})", self.binders(read)), "0".into())
        } else {
            let seal = format!("{v}[{}]", self.below(depth));
            (format!("!{{{v}}}"), format!("?{{{}}}", self.names(arity, &SEALS)), seal)
        };
        let give = self.prefixed(format!("{x}{}{give}", places[giver]), depth);
        let take = self.prefixed(format!("{x}{}{take}", places[1 - giver]), depth);
        let mut parties = [self.scoped(format!("{give} | {seal}")), take];
        parties.rotate_left(giver);
        let [parent, child] = parties;
        if !crosses {
            return format!("{parent} | {child}");
        }
        let body = format!("{child} | {}", self.below(0));
        format!("{parent} | {y}[{}]", self.scoped(body))
    }

    /// A process in parentheses, with operators nested to about twice `depth`.
    pub(crate) fn process(&mut self, depth: usize) -> String {
        let parts = (0..self.rng.usize(1..3)).map(|_| match self.rng.u8(..5) {
            0 | 1 => self.redex(depth.saturating_sub(1)),
            2 => format!("{}[{}]", self.mostly(&SEALS), self.below(depth)),
            _ => {
                let action = self.action();
                self.prefixed(action, depth)
            }
        });
        let parts = parts.collect::<Vec<_>>().join(" | ");
        self.scoped(parts)
    }

    /// A process that is likely to take several steps.
    pub(crate) fn system(&mut self) -> String {
        let parts = format!("{} | {}", self.redex(1), self.process(1));
        let system = self.scoped(parts);
        show(|| &system);
        system
    }
}
