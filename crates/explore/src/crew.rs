//! Sharing a list of tasks between threads that each keep their own scratch space.

use std::sync::Mutex;

use rayon::prelude::*;

/// Does every task, each by whichever worker is free. A lone worker stays on the calling thread.
pub(crate) fn share<W: Send, T>(
    workers: &mut [W],
    tasks: impl Iterator<Item = T> + Send,
    work: impl Fn(&mut W, T) + Sync,
) {
    if let [worker] = workers {
        return tasks.for_each(|task| work(worker, task));
    }
    let tasks = Mutex::new(tasks);
    let next = || tasks.lock().ok()?.next();
    workers.par_iter_mut().with_max_len(1).for_each(|worker| {
        while let Some(task) = next() {
            work(worker, task);
        }
    });
}
