//! A language client that talks to the real binary over stdio.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::Folder;

/// Only there so that a test which would hang fails. No test depends on how long anything takes.
const PATIENCE: Duration = Duration::from_secs(180);

const CONTENT_MODIFIED: i64 = -32801;

/// The server's standard error.
const ERRORS: &str = ".errors";

pub struct Editor {
    pub folder: Folder,
    pub server: Child,
    input: ChildStdin,
    messages: Receiver<(Instant, Value)>,
    /// When the last message of the log had been read, and was still to be decoded.
    pub arrival: Instant,
    /// The answer to each request of the server's.
    pub reply: Value,
    /// Everything that the server has sent.
    pub log: Vec<Value>,
    /// The version and text of each open document, by its URI.
    documents: HashMap<String, (i64, String)>,
    next_id: i64,
}

/// The byte offset of a position, clamped as the protocol says.
pub fn offset_of(text: &str, position: &Value) -> usize {
    let start: usize = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
    let mut units = position["character"].as_i64().unwrap();
    let line =
        text[start..].chars().take_while(|character| !matches!(character, '\r' | '\n')).take_while(|character| {
            units -= character.len_utf16() as i64;
            units >= 0
        });
    start + line.map(char::len_utf8).sum::<usize>()
}

pub fn position_of(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}

/// What a well-equipped editor can do.
pub fn full_capabilities() -> Value {
    json!({
        "textDocument": {
            "hover": { "contentFormat": ["markdown"] },
            "completion": { "completionItem": { "snippetSupport": true } },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
            "signatureHelp": { "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } },
            "rename": { "prepareSupport": true },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        },
        "workspace": { "workspaceEdit": { "documentChanges": true } },
        "window": { "workDoneProgress": true },
        "experimental": { "aspguardStatus": true },
    })
}

impl Editor {
    /// A server that has not been initialised.
    pub fn spawn(folder: Folder) -> Self {
        let (mut command, errors) = (folder.command(), std::fs::File::create(folder.path(ERRORS)).unwrap());
        let mut server = command
            .args(["server", "--stdio", &format!("--clientProcessId={}", std::process::id())])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(errors)
            .spawn()
            .unwrap();
        let (input, mut output) = (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let (sender, messages) = channel();
        std::thread::spawn(move || -> Option<()> {
            loop {
                let mut header = String::new();
                output.read_line(&mut header).ok()?;
                let mut body = vec![0; header.trim().strip_prefix("Content-Length: ")?.parse::<usize>().ok()? + 2];
                output.read_exact(&mut body).ok()?;
                sender.send((Instant::now(), serde_json::from_slice(&body).ok()?)).ok()?;
            }
        });
        Self {
            folder,
            server,
            input,
            messages,
            arrival: Instant::now(),
            reply: Value::Null,
            log: Vec::new(),
            documents: HashMap::new(),
            next_id: 0,
        }
    }

    pub fn start_with(folder: Folder, capabilities: Value, settings: Value) -> Self {
        let mut editor = Self::spawn(folder);
        let params =
            json!({ "capabilities": capabilities, "rootUri": editor.uri(""), "initializationOptions": settings });
        editor.request("initialize", params);
        editor.notify("initialized", json!({}));
        editor
    }

    /// An initialised server whose workspace has these files on disk.
    pub fn start(files: &[(&str, &str)]) -> Self {
        Self::start_with(Folder::with(files), full_capabilities(), json!({ "limits": { "time": 120 } }))
    }

    /// Another server for the same folder, as after the editor has been closed.
    pub fn restart(mut self) -> Self {
        let folder = std::mem::replace(&mut self.folder, Folder::with(&[(ERRORS, "")]));
        drop(self);
        Self::start_with(folder, full_capabilities(), json!({ "limits": { "time": 120 } }))
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            name.to_owned()
        } else {
            Url::from_file_path(self.folder.path(name)).unwrap().to_string()
        }
    }

    pub fn send_raw(&mut self, body: &[u8]) {
        self.input.write_all(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_raw(json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string().as_bytes());
    }

    /// Sends a request without waiting, and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.next_id += 1;
        self.send_raw(
            json!({ "jsonrpc": "2.0", "id": self.next_id, "method": method, "params": params }).to_string().as_bytes(),
        );
        self.next_id
    }

    /// Reads one more message into the log.
    pub fn receive(&mut self) -> &Value {
        let (arrival, message) =
            self.messages.recv_timeout(PATIENCE).unwrap_or_else(|error| panic!("{error}; last: {:?}", self.log.last()));
        if message.get("method").is_some() && message.get("id").is_some() {
            self.send_raw(
                json!({ "jsonrpc": "2.0", "id": message["id"], "result": self.reply }).to_string().as_bytes(),
            );
        }
        self.arrival = arrival;
        self.log.push(message);
        self.log.last().unwrap()
    }

    /// The newest message that fits, waiting for one if there is none.
    pub fn wait_for(&mut self, fits: impl Fn(&Value) -> bool) -> Value {
        if let Some(message) = self.log.iter().rev().find(|message| fits(message)) {
            return message.clone();
        }
        while !fits(self.receive()) {}
        self.log.last().unwrap().clone()
    }

    /// The whole response to a request.
    pub fn response(&mut self, id: i64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let response = self.response(id);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].clone()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let uri = self.uri(name);
        self.documents.insert(uri.clone(), (1, text.to_owned()));
        self.log.retain(|message| message["params"]["uri"] != uri);
        self.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": uri, "languageId": "asp", "version": 1, "text": text } }),
        );
    }

    /// Opens a file with the text that it has on disk.
    pub fn open_file(&mut self, name: &str) {
        self.open(name, &self.folder.read(name));
    }

    pub fn close(&mut self, name: &str) {
        self.documents.remove(&self.uri(name));
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// Says that a document has been saved. The disk stays as it is.
    pub fn save(&mut self, name: &str) {
        self.notify("textDocument/didSave", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// The text of the buffer or, if the file is not open, of the disk.
    pub fn text(&self, name: &str) -> String {
        let uri = self.uri(name);
        let on_disk = || std::fs::read_to_string(Url::parse(&uri).unwrap().to_file_path().unwrap()).unwrap();
        self.documents.get(&uri).map_or_else(on_disk, |(_, text)| text.clone())
    }

    pub fn version(&self, name: &str) -> i64 {
        self.documents[&self.uri(name)].0
    }

    /// Replaces a range of bytes.
    pub fn edit(&mut self, name: &str, range: std::ops::Range<usize>, new: &str) {
        let uri = self.uri(name);
        let (version, text) = self.documents.get_mut(&uri).unwrap();
        let change = json!({ "range": { "start": position_of(text, range.start), "end": position_of(text, range.end) }, "text": new });
        text.replace_range(range, new);
        *version += 1;
        let params = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [change] });
        self.notify("textDocument/didChange", params);
    }

    /// Replaces the first occurrence of `old`.
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).unwrap();
        self.edit(name, start..start + old.len(), new);
    }

    /// The parameters of a request at the start of the first occurrence of `needle`.
    pub fn at(&self, name: &str, needle: &str) -> Value {
        let text = self.text(name);
        let position = position_of(&text, text.find(needle).unwrap_or_else(|| panic!("no {needle} in {text}")));
        json!({ "textDocument": { "uri": self.uri(name) }, "position": position })
    }

    /// Waits until all that has been sent is analysed, and returns the status of an open document.
    pub fn settle(&mut self, name: &str) -> Value {
        let (uri, version) = (self.uri(name), self.version(name));
        for _ in 0..PATIENCE.as_millis() / 5 {
            let status = self.request("aspguard/status", json!({ "textDocument": { "uri": uri } }));
            if status["version"] == version && status["state"] != "analysing" {
                return status;
            }
            self.log.pop();
            std::thread::sleep(Duration::from_millis(5));
        }
        panic!("the analysis of {name} does not end");
    }

    /// The diagnostics that were last published for a file, open or not.
    pub fn published(&self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        let last =
            self.log.iter().rev().find(|message| {
                message["method"] == "textDocument/publishDiagnostics" && message["params"]["uri"] == uri
            });
        last.map(|message| message["params"]["diagnostics"].as_array().unwrap().clone()).unwrap_or_default()
    }

    /// The diagnostics of an open document, once its analysis is over.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.settle(name);
        self.published(name)
    }

    /// The hover at `needle`, without the folder in its links.
    pub fn hover(&mut self, name: &str, needle: &str) -> String {
        let hover = self.request("textDocument/hover", self.at(name, needle));
        hover["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .replace(&format!("{}/", self.uri("").trim_end_matches('/')), "")
    }

    pub fn action_params(&self, name: &str, needle: &str) -> Value {
        let at = self.at(name, needle);
        json!({ "textDocument": at["textDocument"], "range": { "start": at["position"], "end": at["position"] }, "context": { "diagnostics": [] } })
    }

    pub fn actions(&mut self, name: &str, needle: &str) -> Vec<Value> {
        // As an editor does, it asks again if the server has meanwhile seen a change, as on the disk.
        loop {
            let id = self.ask("textDocument/codeAction", self.action_params(name, needle));
            let response = self.response(id);
            if response["error"]["code"] != CONTENT_MODIFIED {
                assert!(response.get("error").is_none(), "{response}");
                return response["result"].as_array().cloned().unwrap_or_default();
            }
        }
    }

    /// Applies a workspace edit, opening the files that it changes.
    pub fn apply(&mut self, edit: &Value) {
        for change in edit["documentChanges"].as_array().unwrap() {
            let uri = change["textDocument"]["uri"].as_str().unwrap();
            match self.documents.get(uri) {
                Some((version, _)) => assert_eq!(change["textDocument"]["version"], *version),
                None => self.open(uri, &self.text(uri)),
            }
            self.apply_to(uri, &change["edits"]);
        }
    }

    pub fn apply_to(&mut self, name: &str, edits: &Value) {
        for edit in edits.as_array().unwrap().iter().rev() {
            let text = self.text(name);
            let range = offset_of(&text, &edit["range"]["start"])..offset_of(&text, &edit["range"]["end"]);
            self.edit(name, range, edit["newText"].as_str().unwrap());
        }
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
        // The server recovers from its own bugs, so its answers alone would not show them.
        let errors = String::from_utf8_lossy(&std::fs::read(self.folder.path(ERRORS)).unwrap()).into_owned();
        eprint!("{errors}");
        assert!(std::thread::panicking() || !errors.contains("panicked"), "the server panicked");
    }
}

/// Each diagnostic as "line code severity", with lines from 1.
pub fn brief(diagnostics: &[Value]) -> Vec<String> {
    let severity = |diagnostic: &Value| {
        ["error", "warning", "information", "hint"][diagnostic["severity"].as_u64().unwrap() as usize - 1]
    };
    let line = |diagnostic: &Value| diagnostic["range"]["start"]["line"].as_u64().unwrap() + 1;
    diagnostics.iter().map(|own| format!("{} {} {}", line(own), own["code"].as_str().unwrap(), severity(own))).collect()
}
