//! Holds the solver process to its memory limit, in the same way on every system.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, Thread};
use std::time::Duration;

/// clingo takes some megabytes at most in this time.
const INTERVAL: Duration = Duration::from_millis(10);

fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// A thread that looks at the process's size while there is work, and sleeps otherwise.
pub struct Watch {
    is_busy: Arc<AtomicBool>,
    thread: Thread,
}

impl Watch {
    /// Calls `end` once the process has grown by more than `bytes`.
    pub fn start(bytes: u64, end: fn() -> !) -> Self {
        let is_busy = Arc::new(AtomicBool::new(false));
        let flag = is_busy.clone();
        let watcher = thread::spawn(move || {
            let limit = resident_bytes().saturating_add(bytes);
            loop {
                thread::sleep(INTERVAL);
                if !flag.load(Ordering::Acquire) {
                    thread::park();
                } else if resident_bytes() > limit {
                    end();
                }
            }
        });
        Self { is_busy, thread: watcher.thread().clone() }
    }

    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        self.is_busy.store(true, Ordering::Release);
        self.thread.unpark();
        let result = work();
        self.is_busy.store(false, Ordering::Release);
        result
    }
}
