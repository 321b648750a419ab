//! The parent's side of the solver process: starts it, waits within limits, and kills it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::limits::{Cancel, Clock, Stop};
use super::protocol::{Command, Reply, Request};
use crate::syntax::STACK_SIZE;

/// The hidden subcommand that runs [`serve`](super::serve).
pub const SUBCOMMAND: &str = "solver-process";

/// How often a wait looks up to see whether it is cancelled.
const POLL: Duration = Duration::from_millis(20);

/// clasp names the C++ function that has failed, and not the cause.
fn in_plain_words(message: String) -> String {
    match message.contains("simplifySum") && message.contains("Integer overflow") {
        true => "the weights of a sum add up to more than 2,147,483,647".into(),
        false => message,
    }
}

/// Killed when it is dropped.
pub(super) struct Process {
    child: Child,
    requests: ChildStdin,
    replies: Receiver<Reply>,
    pub megabytes: u64,
    /// It has grown, and a new one should take the next program.
    pub is_worn: bool,
}

impl Process {
    pub fn start(megabytes: u64) -> std::io::Result<Self> {
        // On Linux this name stays good when the binary is replaced by an upgrade.
        let this_binary = if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { std::env::current_exe()? };
        let mut command = std::process::Command::new(this_binary);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::arg0(&mut command, "aspguard");
        command.args([SUBCOMMAND, &megabytes.to_string()]);
        // Grounding is mostly cache misses and small allocations, and is quicker with large pages and longer lists of
        // free blocks. Only glibc reads this.
        if std::env::var_os("GLIBC_TUNABLES").is_none() {
            command.env("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1:glibc.malloc.tcache_count=4096");
        }
        let messages = if tracing::enabled!(tracing::Level::DEBUG) { Stdio::inherit() } else { Stdio::null() };
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(messages).spawn()?;
        let (requests, output) = child.stdin.take().zip(child.stdout.take()).ok_or(std::io::ErrorKind::BrokenPipe)?;
        let (sender, replies) = mpsc::sync_channel(64);
        std::thread::Builder::new().stack_size(STACK_SIZE / 64).spawn(move || {
            let lines = BufReader::new(output).lines().map_while(Result::ok);
            lines.map_while(|line| serde_json::from_str(&line).ok()).try_for_each(|reply| sender.send(reply))
        })?;
        Ok(Self { child, requests, replies, megabytes, is_worn: false })
    }

    /// A process that aborts has failed to allocate; one that is killed has not.
    fn cause_of_death(&mut self) -> Stop {
        #[cfg(unix)]
        if self
            .child
            .wait()
            .is_ok_and(|status| std::os::unix::process::ExitStatusExt::signal(&status) == Some(libc::SIGABRT))
        {
            return Stop::Memory(self.megabytes);
        }
        Stop::Died
    }

    /// Sends the request, and hands `receive` each reply. After an error the process is of no more use.
    pub fn exchange(
        &mut self,
        request: &Request,
        clock: &mut Clock,
        cancel: &Cancel,
        receive: &mut dyn FnMut(Reply),
    ) -> Result<(), Stop> {
        let mut line = serde_json::to_vec(request).map_err(|error| Stop::Failed(error.to_string()))?;
        line.push(b'\n');
        let (started, grounded_before) = (Instant::now(), clock.grounding);
        self.requests.write_all(&line).map_err(|_| self.cause_of_death())?;
        let mut is_grounding = request.commands.iter().any(|command| matches!(command, Command::Ground(_)));
        let is_paced = request.commands.iter().any(|command| matches!(command, Command::Enumerate { paced: true }));
        loop {
            let reply = self.replies.recv_timeout(POLL);
            if is_grounding {
                clock.grounding = grounded_before + started.elapsed();
            }
            match reply {
                Ok(Reply::Done { retire }) => {
                    self.is_worn = retire;
                    return Ok(());
                }
                Ok(Reply::OutOfMemory) => return Err(Stop::Memory(self.megabytes)),
                Ok(Reply::Failed(message)) => return Err(Stop::Failed(in_plain_words(message))),
                Ok(reply) => {
                    is_grounding &= !matches!(reply, Reply::Grounded(_));
                    let waits = is_paced && matches!(reply, Reply::Found(_));
                    receive(reply);
                    if waits {
                        self.requests.write_all(b"\n").map_err(|_| self.cause_of_death())?;
                    }
                }
                Err(RecvTimeoutError::Disconnected) => return Err(self.cause_of_death()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            // A query that is nearly done is cheaper to finish than a process is to start.
            if cancel.is_cancelled() && started.elapsed() >= POLL {
                return Err(Stop::Cancelled);
            }
            if clock.left().is_zero() {
                return Err(clock.run_out());
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Either fails only if the child is gone already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
