//! Calls of recursive definitions. `Cell(m)` is encoded as the variable `Cell{m/i, o/o}` would be.

use ambigraph_syntax::{Definition, Part, Value};

use super::Constant;
use super::encoder::Encoder;
use super::encoding::Place;

impl<'a> Encoder<'a> {
    pub(super) fn call(
        &mut self,
        callee: &'a Definition,
        part: Part<'a>,
        at: Place,
        is_constant: Constant<'_>,
    ) {
        let (vocabulary, symbol) = (self.vocabulary, self.constant(callee.name()));
        let call = self.edge(vocabulary.call, at, &[symbol]);
        for (position, (formal, value)) in callee.formals().zip(part.values()).enumerate() {
            let is_free = position >= callee.params().len();
            if is_free && is_constant(formal) {
                continue;
            }
            if is_free && (value != Value::Name(formal) || self.scope.get(formal).is_some()) {
                self.out.replaced.push(formal.clone());
            }
            let is_process = matches!(value, Value::Process(_));
            let ty = if is_process { vocabulary.pending_process } else { vocabulary.pending };
            let formal = self.constant(formal);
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
