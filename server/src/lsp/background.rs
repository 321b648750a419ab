//! What goes on between messages: the questions to the solver, the progress shown for them, and the look at the disk.

use std::sync::Arc;
use std::time::Duration;

use parking_lot::MutexGuard;
use tower_lsp::Client;
use tower_lsp::lsp_types::{self as lsp, notification::Progress, request::WorkDoneProgressCreate};

use super::lifecycle::watchers;
use super::state::{Shared, State, contained};
use crate::analysis::finding::{Doubt, Verdict};
use crate::ide::Watch;
use crate::solver::{Solver, Stop};

/// Work that is over sooner than this shows no progress.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(300);
/// A pass over a large program waits this long after an edit, since the next edit would undo its work.
const PAUSE: Duration = Duration::from_millis(80);
const WATCH_INTERVAL: Duration = Duration::from_secs(1);
/// Nothing relies on a file that is not paired yet, so where the editor does not watch, only a new survey shows that it has
/// come or changed.
const LOOKS_PER_SURVEY: usize = 4;

pub fn solve_for_ever(shared: &Shared) {
    let mut solver = Solver::default();
    let mut state = shared.state.lock();
    loop {
        let Some(job) = state.workspace.next_job() else {
            shared.work.wait(&mut state);
            continue;
        };
        let rest = state.edited_at.and_then(|edit| PAUSE.checked_sub(edit.elapsed()));
        if let Some(rest) = rest.filter(|_| job.is_a_long_pass()) {
            drop(job);
            shared.work.wait_for(&mut state, rest);
            continue;
        }
        let verdict = MutexGuard::unlocked_fair(&mut state, || contained(|| job.run(&mut solver)));
        let verdict = verdict.unwrap_or_else(|_| {
            Verdict::Doubt(Doubt::Stopped(Stop::Failed("aspguard has a bug here".into())), Vec::new())
        });
        if state.workspace.record(&job, &verdict) {
            shared.solved.notify_one();
        }
        // The snapshot may be the last owner of a large program, which takes a while to free.
        MutexGuard::unlocked_fair(&mut state, || drop(job));
    }
}

/// Reads what is near the open files, to pair encodings and instances.
pub fn look_around(shared: &Shared) {
    // One at a time, so that an older survey never replaces a newer one.
    let _turn = shared.surveying.lock();
    let Ok(((earlier, paths), roots)) =
        shared.read(|state| (state.workspace.to_survey(), state.workspace.roots().to_vec()))
    else {
        return;
    };
    let survey = contained(|| earlier.around(&paths, &roots)).unwrap_or(earlier);
    if shared.read(|state| state.workspace.set_survey(survey, &paths)).unwrap_or(false) {
        shared.wake();
    }
}

pub async fn have_the_editor_watch(shared: Arc<Shared>, client: Client) {
    let has_agreed = client.register_capability(vec![watchers()]).await.is_ok();
    shared.state.lock().editor_watches = has_agreed;
}

pub fn watch_disk(shared: &Shared) {
    let is_unwatched = |state: &mut State| !state.editor_watches || state.workspace.has_a_file_outside_its_roots();
    let mut watch = Watch::default();
    for look in (0..LOOKS_PER_SURVEY).cycle() {
        let has_changed =
            shared.read(|state| state.workspace.reliance()).is_ok_and(|reliance| watch.has_changed(&reliance));
        if has_changed {
            shared.write(|state| state.workspace.refresh()).unwrap_or_default();
        }
        if has_changed || look == 0 && shared.read(is_unwatched).unwrap_or(true) {
            look_around(shared);
        }
        std::thread::sleep(WATCH_INTERVAL);
    }
}

/// Shows a progress bar, which can be cancelled, whenever questions stay open for a while.
pub async fn show_progress(shared: Arc<Shared>, client: Client) {
    let pending = || shared.read(|state| state.workspace.pending()).unwrap_or(0);
    for number in 0.. {
        while pending() == 0 {
            shared.busy.notified().await;
        }
        tokio::time::sleep(PROGRESS_INTERVAL).await;
        let (token, mut most) = (lsp::NumberOrString::String(format!("aspguard/analysis/{number}")), pending());
        if most == 0
            || client
                .send_request::<WorkDoneProgressCreate>(lsp::WorkDoneProgressCreateParams { token: token.clone() })
                .await
                .is_err()
        {
            continue;
        }
        shared.state.lock().progress = Some(token.clone());
        let send = |value| {
            client.send_notification::<Progress>(lsp::ProgressParams {
                token: token.clone(),
                value: lsp::ProgressParamsValue::WorkDone(value),
            })
        };
        let begin = lsp::WorkDoneProgressBegin {
            title: "Searching for failing inputs".into(),
            cancellable: Some(true),
            message: None,
            percentage: Some(0),
        };
        send(lsp::WorkDoneProgress::Begin(begin)).await;
        while let left @ 1.. = pending() {
            most = most.max(left);
            let (message, percentage) = (Some(format!("{left} left")), Some((100 * (most - left) / most) as u32));
            send(lsp::WorkDoneProgress::Report(lsp::WorkDoneProgressReport {
                cancellable: Some(true),
                message,
                percentage,
            }))
            .await;
            tokio::time::sleep(PROGRESS_INTERVAL).await;
        }
        shared.state.lock().progress = None;
        send(lsp::WorkDoneProgress::End(lsp::WorkDoneProgressEnd::default())).await;
    }
}
