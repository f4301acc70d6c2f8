//! Room for work that recurses on a formula, whatever stack the caller has.

use std::{panic, thread};

use crate::Error;

/// The result of `work`, on a thread with enough stack for the deepest formula.
pub(crate) fn with_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    thread::scope(|scope| {
        let thread =
            thread::Builder::new().stack_size(ambigraph_logic::STACK).spawn_scoped(scope, work);
        let thread = thread.map_err(|it| Error::limit(format!("cannot start a thread: {it}")))?;
        Ok(thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })
}
