//! The solver process: reads requests, runs clingo, and writes each result as soon as it has it.

use std::io::{BufRead, Write};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use clingo::{Control, Error, Outcome, Symbol};

use super::memory::Watch;
use super::protocol::{AnswerSet, Command, Reply, Request};
use super::spelling::Spelling;

/// clingo never frees a symbol, so a process retires after it has read this much, or has had so long a request.
const LIFETIME_BYTES: usize = 16 << 20;
const LONG_REQUEST: Duration = Duration::from_millis(500);

/// The lines from the parent.
type Inbox = mpsc::Receiver<String>;

fn send(reply: &Reply) {
    let mut line = serde_json::to_vec(reply).unwrap_or_default();
    line.push(b'\n');
    let mut out = std::io::stdout().lock();
    if out.write_all(&line).and_then(|()| out.flush()).is_err() {
        std::process::exit(0);
    }
}

/// A program that is grounded, part by part, and stays for many questions.
struct Grounding {
    control: Control,
    parts: usize,
}

impl Grounding {
    fn new(mut options: Vec<String>) -> Result<Self, Error> {
        // clasp's equivalence preprocessing can let atoms that only support each other into a model.
        options.push("--eq=0".into());
        Ok(Self { control: Control::new(&options)?, parts: 0 })
    }

    fn ground(&mut self, text: &str) -> Result<Reply, Error> {
        let part = if self.parts == 0 { "base".into() } else { format!("part{}", self.parts) };
        self.parts += 1;
        let grounded = self.control.add(&part, text).and_then(|()| self.control.ground(&[&part]));
        if let Some(count) = self.control.take_count() {
            send(&Reply::Made(count));
        }
        let messages = self.control.take_messages();
        match (grounded, messages.iter().find(|message| message.contains(": error: "))) {
            (Ok(()), _) => Ok(Reply::Grounded(messages)),
            // The error itself says only that there were errors.
            (Err(Error::Failed(_)), Some(cause)) => Err(Error::Failed(cause.clone())),
            (Err(error), _) => Err(error),
        }
    }

    fn solve(&mut self, assume: &[i32], shown: bool) -> Result<Reply, Error> {
        let outcome = self.control.solve(assume, |model| {
            if shown {
                send(&Reply::Atoms(model.shown()?.iter().map(Symbol::to_string).collect()));
            }
            Ok(())
        })?;
        Ok(match outcome {
            Outcome::Satisfiable => Reply::Satisfiable,
            Outcome::Unsatisfiable(core) => Reply::Unsatisfiable(core),
            Outcome::Unknown => Reply::Undecided,
        })
    }

    /// With `pace`, waits for a line after each answer set.
    fn enumerate(&mut self, pace: Option<&Inbox>) -> Result<(), Error> {
        let mut spelling = Spelling::default();
        let exhausted = self.control.enumerate(|model| {
            let shown = spelling.lines(&model.shown()?);
            send(&Reply::Found(AnswerSet { shown, cost: model.cost()?, is_optimal: model.is_optimal()?, step: None }));
            if let Some(inbox) = pace {
                inbox.recv().ok();
            }
            Ok(())
        })?;
        if exhausted {
            send(&Reply::Exhausted);
        }
        Ok(())
    }

    fn literals(&self, name: &str, arity: u32, most: usize) -> Result<Reply, Error> {
        let mut atoms = self.control.atoms(name, arity)?;
        atoms.truncate(most);
        atoms.sort_unstable();
        Ok(Reply::Literals(atoms.into_iter().map(|(atom, literal)| (atom.to_string(), literal)).collect()))
    }

    fn count(&self, predicates: &[(String, u32)]) -> Result<Reply, Error> {
        let count = |(name, arity): &(String, u32)| Ok(self.control.atoms(name, *arity)?.len() as u64);
        Ok(Reply::Counts(predicates.iter().map(count).collect::<Result<_, _>>()?))
    }
}

fn take(command: Command, current: &mut Option<Grounding>, inbox: &Inbox) -> Result<(), Error> {
    match (command, current.as_mut()) {
        (Command::Start(options), _) => {
            // The old program's memory goes back first.
            *current = None;
            *current = Some(Grounding::new(options)?);
        }
        (_, None) => return Err(Error::Failed("no program has been started".into())),
        (Command::Configure(entry, value), Some(grounding)) => grounding.control.configure(&entry, &value)?,
        (Command::Tidy, Some(grounding)) => grounding.control.enable_cleanup()?,
        (Command::Assign(literal, value), Some(grounding)) => grounding.control.assign(literal, value)?,
        (Command::Decide, Some(grounding)) => {
            send(&if grounding.control.is_satisfiable()? {
                Reply::Satisfiable
            } else {
                Reply::Unsatisfiable(Vec::new())
            });
        }
        (Command::Ground(text), Some(grounding)) => send(&grounding.ground(&text)?),
        (Command::Solve { assume, shown }, Some(grounding)) => send(&grounding.solve(&assume, shown)?),
        (Command::Enumerate { paced }, Some(grounding)) => grounding.enumerate(paced.then_some(inbox))?,
        (Command::Literals(name, arity), Some(grounding)) => send(&grounding.literals(&name, arity, usize::MAX)?),
        (Command::Earliest(name, arity), Some(grounding)) => send(&grounding.literals(&name, arity, 1)?),
        (Command::Declarations(names), Some(grounding)) => {
            send(&Reply::Counts(
                names.iter().map(|name| grounding.control.declarations(name)).collect::<Result<_, _>>()?,
            ));
        }
        (Command::OnlyCount, Some(grounding)) => grounding.control.only_count(|count| send(&Reply::Made(count)))?,
        (Command::Count(predicates), Some(grounding)) => send(&grounding.count(&predicates)?),
    }
    Ok(())
}

/// Says whether the program is to be kept.
fn answer(line: &str, current: &mut Option<Grounding>, inbox: &Inbox) -> Result<bool, Error> {
    let Request { commands, keep } = serde_json::from_str(line).map_err(|error| Error::Failed(error.to_string()))?;
    for command in commands {
        take(command, current, inbox)?;
    }
    Ok(keep)
}

/// One large allocation can outrun the [`Watch`]. Past twice the limit it fails, where the system sees to that.
#[cfg(unix)]
fn limit_resources(megabytes: u64) {
    let limit = |bytes| libc::rlimit { rlim_cur: bytes, rlim_max: bytes };
    // SAFETY: plain system calls with valid arguments. If one is refused, the time limit still holds.
    unsafe {
        libc::setrlimit(libc::RLIMIT_DATA, &limit((2 * megabytes) << 20));
        libc::setrlimit(libc::RLIMIT_CORE, &limit(0));
        // Typing goes first where cores are few.
        libc::nice(5);
        // Ctrl-C is for the parent to act on.
        libc::signal(libc::SIGINT, libc::SIG_IGN);
    }
}

#[cfg(not(unix))]
fn limit_resources(_megabytes: u64) {}

/// Ends the process at once, without running the destructors of a clingo that is still at work.
fn leave(status: i32) -> ! {
    // SAFETY: it takes any status, and does not return.
    unsafe { libc::_exit(status) }
}

fn run_out_of_memory() -> ! {
    send(&Reply::OutOfMemory);
    leave(1)
}

/// Answers requests until the parent closes the pipe or dies.
pub fn serve(megabytes: u64) {
    let (requests, inbox) = mpsc::channel::<String>();
    // A thread of its own sees the end of the pipe even while clingo grounds for ever.
    std::thread::spawn(move || {
        std::io::stdin().lock().lines().map_while(Result::ok).try_for_each(|line| requests.send(line)).ok();
        leave(0)
    });
    let watch = Watch::start(megabytes << 20, run_out_of_memory);
    limit_resources(megabytes);
    let (mut current, mut read, mut retire) = (None, 0, false);
    for line in &inbox {
        read += line.len();
        let started = Instant::now();
        let outcome = watch.during(|| answer(&line, &mut current, &inbox));
        retire |= read > LIFETIME_BYTES || started.elapsed() > LONG_REQUEST;
        send(&match &outcome {
            Ok(_) => Reply::Done { retire },
            Err(Error::OutOfMemory) => Reply::OutOfMemory,
            Err(Error::Failed(message)) => Reply::Failed(message.clone()),
        });
        // The reply has gone out before clingo's memory is given back, which takes a while.
        if outcome != Ok(true) {
            current = None;
        }
    }
}
