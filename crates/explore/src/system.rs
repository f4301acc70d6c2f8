//! What the explorer needs to know of a model.

/// A successor, or all of them together, would be larger than the engine allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a state, or the list of its steps, grew past the size limit")]
pub struct Overflow;

/// A transition system whose states are byte strings, equal exactly when the states are.
///
/// The bytes may refer to tables that fill in the order of discovery. They mean the same to every
/// thread, but differ between runs and between machines.
pub trait System: Sync {
    /// One thread's scratch space.
    type Expander<'a>: Expander + Send
    where
        Self: 'a;

    /// The first state.
    fn initial(&self) -> &[u8];

    /// What [exported](Expander::export) states refer to. Machines must agree on it.
    fn common(&self) -> Vec<u8> {
        Vec::new()
    }

    /// Scratch space for one thread.
    fn expander(&self) -> Self::Expander<'_>;
}

/// Computes with the states of a [`System`].
pub trait Expander {
    /// Calls `emit` with the rule and the target of each step. The order is the same on every
    /// run, and a target may repeat. It may leave out the steps after one for which `emit` gives
    /// `false`, as one wide state can have minutes of them.
    fn successors_while(
        &mut self,
        state: &[u8],
        emit: impl FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), Overflow>;

    /// The same, for all the steps.
    fn successors(
        &mut self,
        state: &[u8],
        mut emit: impl FnMut(u32, &[u8]),
    ) -> Result<(), Overflow> {
        self.successors_while(state, |rule, target| {
            emit(rule, target);
            true
        })
    }

    /// Whether the steps carry labels. No step then repeats, and each is a transition of its own,
    /// even if another has the same target.
    fn is_labelled(&self) -> bool {
        false
    }

    /// Whether the state is one that a search looks for.
    fn is_goal(&mut self, _state: &[u8]) -> bool {
        false
    }

    /// Appends the state in a form that is the same on every machine that has the same model.
    fn export(&mut self, state: &[u8], wire: &mut Vec<u8>) {
        wire.extend_from_slice(state);
    }

    /// Appends the state that [`Expander::export`] wrote as `wire`.
    fn import(&mut self, wire: &[u8], state: &mut Vec<u8>) {
        state.extend_from_slice(wire);
    }
}
