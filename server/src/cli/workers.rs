//! Checks many programs on all cores, and hands the results over in order.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use super::Error;
use crate::solver::Solver;
use crate::syntax::STACK_SIZE;

/// Calls `work` with each number below `count` and a solver of its thread's own, and `take` with each result in turn.
pub fn in_order<T: Send>(
    count: usize,
    work: impl Fn(usize, &mut Solver) -> T + Sync,
    mut take: impl FnMut(T) -> Result<(), Error>,
) -> Result<(), Error> {
    let (next, (sender, results)) = (AtomicUsize::new(0), mpsc::channel());
    let worker = |sender: mpsc::Sender<(usize, T)>| {
        let mut solver = Solver::default();
        let numbers =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|number| *number < count);
        // Sending fails once `take` has.
        let _ = numbers.map(|number| (number, work(number, &mut solver))).try_for_each(|result| sender.send(result));
    };
    std::thread::scope(|scope| {
        let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
        for sender in vec![sender; cores.min(count)] {
            std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, || worker(sender))?;
        }
        let (mut early, mut wanted) = (BTreeMap::new(), 0);
        for (number, result) in results {
            early.insert(number, result);
            while let Some(result) = early.remove(&wanted) {
                take(result)?;
                wanted += 1;
            }
        }
        Ok(())
    })
}
