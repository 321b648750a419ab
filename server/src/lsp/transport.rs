//! Messages on standard input and output.
//!
//! tower-lsp's own loop ends at the first malformed message, can hang after `exit`, and lets slow
//! requests hold up edits. This one starts every handler in the order of arrival, and never waits for one.

use std::io::{BufRead, Read, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::thread::JoinHandle;

use futures::{SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::lsp_types::Url;
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

/// Room for the largest file with every character escaped.
const LARGEST_MESSAGE: u64 = 8 * crate::syntax::LARGEST_FILE as u64;
const LONGEST_HEADER: u64 = 4_096;

enum Incoming {
    Call(Request),
    Reply(Response),
    Malformed(Id, Error),
}

/// An editor's buffer can hold half a surrogate pair, which JSON can carry and Rust cannot.
/// U+FFFD is as long, so positions stay right.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut out, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        out.push_str(&rest[..at]);
        rest = &rest[at..];
        let length = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => 12,
            (Some(0xd800..=0xdfff), _) => {
                out.push('\u{fffd}');
                rest = &rest[6..];
                continue;
            }
            _ => rest.chars().take(2).map(char::len_utf8).sum(),
        };
        out.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    out + rest
}

fn decode(body: &[u8]) -> Incoming {
    let repaired = |_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body)));
    let Ok(mut value) = serde_json::from_slice::<Value>(body).or_else(repaired) else {
        return Incoming::Malformed(Id::Null, Error::parse_error());
    };
    let id = value.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or(Id::Null);
    // Some clients send `"params": null` where there are none.
    if let Some(object) = value.as_object_mut().filter(|object| object.get("params").is_some_and(Value::is_null)) {
        object.remove("params");
    }
    let decoded = match value.get("method") {
        Some(_) => serde_json::from_value(value).map(Incoming::Call),
        None => serde_json::from_value(value).map(Incoming::Reply),
    };
    decoded.unwrap_or_else(|_| Incoming::Malformed(id, Error::invalid_request()))
}

/// The next message, or `None` at the end of the input.
fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|read| *read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // What is left of a message with a wrong length may stand before the next header.
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse::<u64>().ok();
        }
        match length.filter(|_| line.trim().is_empty()) {
            Some(length) if length > LARGEST_MESSAGE => {
                return Some(Incoming::Malformed(Id::Null, Error::invalid_request()));
            }
            Some(length) => {
                let mut body = Vec::new();
                input.take(length).read_to_end(&mut body).ok()?;
                return Some(decode(&body));
            }
            None => {}
        }
    }
}

/// A message as it goes out. Cheap to clone.
#[derive(Clone, PartialEq)]
pub struct Message(Arc<Vec<u8>>);

impl Message {
    fn new(content: &impl Serialize) -> Option<Self> {
        serde_json::to_vec(content).ok().map(|body| Self(body.into()))
    }

    /// tower-lsp would first copy the parameters into a tree of JSON values, which takes several times as long.
    pub fn notification(method: &str, params: &impl Serialize) -> Option<Self> {
        #[derive(Serialize)]
        struct Notification<'a, T> {
            jsonrpc: &'a str,
            method: &'a str,
            params: T,
        }
        Self::new(&Notification { jsonrpc: "2.0", method, params })
    }
}

/// Standard output, which a thread of its own writes to. `None` ends that thread.
#[derive(Clone)]
pub struct Outbox(std::sync::mpsc::Sender<Option<Message>>);

impl Outbox {
    pub fn open() -> (Self, JoinHandle<std::io::Result<()>>) {
        let (sender, outgoing) = std::sync::mpsc::channel::<Option<Message>>();
        let writer = std::thread::spawn(move || {
            let mut out = std::io::stdout().lock();
            outgoing.into_iter().map_while(|message| message).try_for_each(|Message(body)| {
                out.write_all(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), &body].concat())?;
                out.flush()
            })
        });
        (Self(sender), writer)
    }

    /// Sending fails only when the editor has gone, which the reader notices too.
    pub fn post(&self, message: Message) {
        self.0.send(Some(message)).unwrap_or_default();
    }

    fn send(&self, content: &impl Serialize) {
        Message::new(content).into_iter().for_each(|message| self.post(message));
    }

    pub fn notify(&self, method: &str, params: &impl Serialize) {
        Message::notification(method, params).into_iter().for_each(|message| self.post(message));
    }
}

/// The document that a request is about.
fn document_of(request: &Request) -> Option<Url> {
    request.id().and(request.params())?.pointer("/textDocument/uri")?.as_str()?.parse().ok()
}

/// `attend_to` learns of each request's document before the request is handled.
pub async fn run<S: LanguageServer>(
    mut service: LspService<S>,
    socket: ClientSocket,
    (outbox, writer): (Outbox, JoinHandle<std::io::Result<()>>),
    attend_to: impl Fn(&Url),
) -> ExitCode {
    let (sender, mut incoming) = mpsc::unbounded_channel();
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        std::iter::from_fn(|| read(&mut input)).try_for_each(|message| sender.send(message).ok())
    });
    let ((mut requests, mut replies), (responses, mut answered)) = (socket.split(), mpsc::unbounded_channel());
    // A response never overtakes a notification that was sent before it.
    tokio::spawn(async move {
        loop {
            tokio::select! {
                biased;
                Some(request) = requests.next() => outbox.send(&request),
                response = answered.recv() => match response.flatten() {
                    Some(response) => outbox.send(&response),
                    None => return outbox.0.send(None).unwrap_or_default(),
                },
            }
        }
    });
    let respond = move |response: Option<Response>| responses.send(response).unwrap_or_default();

    let mut was_shut_down = false;
    while let Some(message) = incoming.recv().await {
        match message {
            Incoming::Malformed(id, error) => respond(Some(Response::from_error(id, error))),
            Incoming::Reply(response) => {
                replies.send(response).await.unwrap_or_else(|_| tracing::warn!("a reply came after the end"));
            }
            Incoming::Call(request) if request.method() == "exit" => break,
            // There is no such request, and tower-lsp would leave it unanswered.
            Incoming::Call(request) if request.method().starts_with("$/") && request.id().is_some() => {
                respond(request.id().map(|id| Response::from_error(id.clone(), Error::method_not_found())));
            }
            Incoming::Call(request) => {
                document_of(&request).iter().for_each(&attend_to);
                was_shut_down |= request.method() == "shutdown";
                if std::future::poll_fn(|context| service.poll_ready(context)).await.is_err() {
                    break;
                }
                let (call, respond) = (service.call(request), respond.clone());
                let mut handler =
                    Box::pin(
                        async move { call.await.into_iter().flatten().for_each(|response| respond(Some(response))) },
                    );
                if futures::poll!(&mut handler).is_pending() {
                    tokio::spawn(handler);
                }
            }
        }
    }
    // What is queued still goes out, unless the editor has stopped reading.
    respond(None);
    let _ = tokio::time::timeout(std::time::Duration::from_secs(1), tokio::task::spawn_blocking(move || writer.join()))
        .await;
    if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
