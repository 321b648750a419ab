//! The editor's settings, whether it sends them or waits to be asked.

use serde_json::Value;
use tower_lsp::lsp_types as lsp;

use super::server::Server;
use crate::ide::Settings;
use crate::program::{MEMORY_LIMITS, TIME_LIMITS};

const SECTION: &str = "aspguard";
const KEYS: [&str; 3] = ["strict", "verdictHints", "limits"];

/// Our settings, with or without their section around them. `None` where they are those of another tool.
pub fn our_section(settings: &Value) -> Option<&Value> {
    settings.get(SECTION).or(KEYS.iter().any(|key| settings.get(key).is_some()).then_some(settings))
}

/// The settings of our section, and whether the editor wants verdicts as hints.
/// A value of the wrong type or out of range is named in the list of complaints, and has no effect.
fn read(section: &Value) -> (Settings, bool, Vec<String>) {
    let mut complaints = Vec::new();
    let mut get = |pointer: &str, wanted: &str, fits: &dyn Fn(&Value) -> bool| {
        let value = section.pointer(pointer).filter(|value| !value.is_null())?;
        complaints.extend(
            (!fits(value))
                .then(|| format!("The setting aspguard{} must be {wanted}, not {value}.", pointer.replace('/', "."))),
        );
        fits(value).then(|| value.clone())
    };
    let strict = get("/strict", "true or false", &Value::is_boolean).is_some_and(|value| value == true);
    let hints = get("/verdictHints", "true or false", &Value::is_boolean).is_none_or(|value| value == true);
    let ignores_python = get("/python", "true or false", &Value::is_boolean).is_some_and(|value| value == false);
    let time =
        get("/limits/time", &format!("from {} to {} seconds", TIME_LIMITS.start(), TIME_LIMITS.end()), &|value| {
            value.as_f64().is_some_and(|time| TIME_LIMITS.contains(&time))
        });
    let memory = get(
        "/limits/memory",
        &format!("from {} to {} megabytes", MEMORY_LIMITS.start(), MEMORY_LIMITS.end()),
        &|value| value.as_u64().is_some_and(|size| MEMORY_LIMITS.contains(&size)),
    );
    let settings = Settings {
        strict,
        time: time.and_then(|time| time.as_f64()),
        memory: memory.and_then(|size| size.as_u64()),
        is_for_an_editor: true,
        ignores_python,
    };
    (settings, hints, complaints)
}

impl Server {
    pub(super) fn apply_settings(&self, section: &Value) {
        let is_new = self.shared.read(|state| state.settings.replace(section.clone()).as_ref() != Some(section));
        if !is_new.unwrap_or(false) {
            return;
        }
        let ((settings, hints, complaints), mut refresh) = (read(section), false);
        self.update(|state| {
            refresh = std::mem::replace(&mut state.verdict_hints, hints) != hints
                && state.editor.abilities.hint_refresh
                && !state.editor.documents.is_empty();
            state.workspace.configure(settings);
            state.read_hosts_again();
        });
        let client = self.client.clone();
        tokio::spawn(async move {
            for complaint in complaints {
                client.show_message(lsp::MessageType::WARNING, complaint).await;
            }
            if refresh {
                client.inlay_hint_refresh().await.unwrap_or_default();
            }
        });
    }

    /// Asks the editor for our section, if it can be asked, and applies it. An empty one says nothing against the options
    /// that the editor began with, and counts only where it takes the place of an answer that had settings.
    pub(super) async fn pull_settings(&self) {
        let item = lsp::ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) };
        let Some(request) = self.abilities().configuration.then(|| self.client.configuration(vec![item])) else {
            return;
        };
        let Some(answer) = request.await.unwrap_or_default().into_iter().find(Value::is_object) else { return };
        let section = our_section(&answer);
        let had_some = self.shared.read(|state| std::mem::replace(&mut state.has_pulled_settings, section.is_some()));
        if section.is_some() || had_some.unwrap_or(false) {
            self.apply_settings(section.unwrap_or(&answer));
        }
    }
}
