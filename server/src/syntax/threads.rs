//! Work on all cores, for large files.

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

/// What `work` adds to its list for each item and its position, in the order of the items.
pub fn in_parallel<T: Sync, U: Send>(items: &[T], work: impl Fn(usize, &T, &mut Vec<U>) + Sync) -> Vec<U> {
    let share = |(number, items): (usize, &[T])| {
        let mut results = Vec::new();
        items.iter().zip(number * SHARE..).for_each(|(item, position)| work(position, item, &mut results));
        results
    };
    match (items.len() > FEWEST_ITEMS).then(|| POOL.as_ref()).flatten() {
        Some(pool) => pool.install(|| items.par_chunks(SHARE).enumerate().flat_map_iter(share).collect()),
        None => share((0, items)),
    }
}
