//! Calls of recursive definitions. `Cell(m)` is encoded as the variable `Cell{m/i, o/o}` would be.

use ambigraph_syntax::{Definition, Name, Value};
use hashbrown::HashMap;

use super::encoder::Encoder;
use super::encoding::Place;

impl<'a> Encoder<'a> {
    /// The formal names that a call of `callee` has edges for.
    pub(super) fn formals(&self, callee: &'a Definition) -> Vec<&'a Name> {
        self.replaced
            .map_or_else(|| callee.formals().collect(), |names| callee.formals_among(names))
    }

    /// A formal name that is not `given` stands for itself.
    pub(super) fn call(
        &mut self,
        callee: &'a Definition,
        given: impl Iterator<Item = (&'a Name, Value<'a>)>,
        at: Place,
    ) {
        let (vocabulary, symbol) = (self.vocabulary, self.word(callee.name()));
        let (call, given) =
            (self.edge(vocabulary.call, at, &[symbol]), HashMap::<_, _>::from_iter(given));
        for (position, formal) in self.formals(callee).into_iter().enumerate() {
            let value = given.get(formal).copied().unwrap_or(Value::Name(formal));
            let is_free = position >= callee.params().len();
            if is_free && (value != Value::Name(formal) || self.scope.get(formal).is_some()) {
                self.out.replaced.push(formal.clone());
            }
            let is_process = matches!(value, Value::Process(_));
            let ty = if is_process { vocabulary.pending_process } else { vocabulary.pending };
            let formal = self.word(formal);
            let place = self.edge(ty, call, &[formal]);
            match value {
                Value::Name(name) | Value::Bind(name) => {
                    let name = self.name(name);
                    self.edge(vocabulary.exec, place, &[name]);
                }
                Value::Message(argument) | Value::Process(argument) => self.hang(argument, place),
            }
        }
    }
}
