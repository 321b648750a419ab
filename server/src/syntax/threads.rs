//! Work on all cores, for large files.

use std::cell::Cell;
use std::sync::LazyLock;

use rayon::prelude::*;

/// The stack of every thread that walks terms: enough for [`DEEPEST_TERM`](super::DEEPEST_TERM) in an unoptimised build.
pub const STACK_SIZE: usize = 32 << 20;

/// Fewer items than this are not worth waking another thread for.
const FEWEST_ITEMS: usize = 500;

/// A thread takes this many at a time, so that one that wakes late still does its part.
const SHARE: usize = 100;

static POOL: LazyLock<Option<rayon::ThreadPool>> =
    LazyLock::new(|| rayon::ThreadPoolBuilder::new().stack_size(STACK_SIZE).build().ok());

thread_local! {
    static WORKS_ALONE: Cell<bool> = const { Cell::new(false) };
}

/// What `work` adds to its list for each item and its position, in the order of the items.
pub fn in_parallel<T: Sync, U: Send>(items: &[T], work: impl Fn(usize, &T, &mut Vec<U>) + Sync) -> Vec<U> {
    let share = |(number, items): (usize, &[T])| {
        let mut results = Vec::new();
        items.iter().zip(number * SHARE..).for_each(|(item, position)| work(position, item, &mut results));
        results
    };
    match (items.len() > FEWEST_ITEMS && !WORKS_ALONE.get()).then(|| POOL.as_ref()).flatten() {
        Some(pool) => pool.install(|| items.par_chunks(SHARE).enumerate().flat_map_iter(share).collect()),
        None => share((0, items)),
    }
}

/// Does `side` on one other thread while this one does `main`. It leaves the other cores to whatever `main` waits for.
pub fn alongside<M, S: Send>(main: impl FnOnce() -> M, side: impl FnOnce() -> S + Send) -> std::io::Result<(M, S)> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, || {
            WORKS_ALONE.set(true);
            side()
        })?;
        Ok((main(), thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    })
}
