//! A temporary folder in which the command line is run.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_aspguard");

/// A path from the root of the repository.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// aspguard looks for a file's neighbours up to three folders above it. So far up, there must be nothing of others.
const DEPTH: &str = "far/from/all/others";

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir_all(folder.path("")).unwrap();
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        dunce::canonicalize(self.0.path()).unwrap().join(DEPTH).join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary, set to run here and to leave nothing elsewhere.
    pub fn command(&self) -> Command {
        let mut command = Command::new(BINARY);
        command
            .current_dir(self.path(""))
            .env("XDG_CACHE_HOME", self.path(".cache"))
            .env("XDG_STATE_HOME", self.path(".state"))
            .env_remove("CLINGOPATH")
            .env("NO_COLOR", "1");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        let done = self.command().args(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Output { status: done.status.code().unwrap_or(-1), stdout: text(done.stdout), stderr: text(done.stderr) }
    }

    /// The findings of `aspguard check`. The time limit is generous, since tests run side by side.
    pub fn check(&self, arguments: &[&str]) -> Vec<Value> {
        let has_a_limit = arguments.iter().any(|argument| argument.starts_with("--time-limit"));
        let limit: &[&str] = if has_a_limit { &[] } else { &["--time-limit", "120"] };
        let output = self.run(&[&["check", "--format", "json"], limit, arguments].concat());
        assert!(output.status < 2 && output.stderr.is_empty(), "{output:?}");
        output.json()["findings"].as_array().unwrap().clone()
    }
}

/// The findings of one program, which is in `program.lp`.
pub fn check(text: &str, flags: &[&str]) -> Vec<Value> {
    Folder::with(&[("program.lp", text)]).check(&[flags, &["program.lp"]].concat())
}

pub fn is_loud(finding: &Value) -> bool {
    finding["severity"] == "error" || finding["severity"] == "warning"
}

/// The line of a finding or of a related place, from 1.
pub fn line_of(item: &Value) -> usize {
    item["range"]["start"]["line"].as_u64().unwrap() as usize
}

pub fn strings(list: &Value) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap().to_owned()).collect()
}

/// The text of `file` after a fix from the command line's JSON.
pub fn fixed(text: &str, file: &str, fix: &Value) -> String {
    let offset = |position: &Value| {
        let [line, column] = ["line", "column"].map(|key| position[key].as_u64().unwrap() as usize - 1);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        start + text[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    let mut result = text.to_owned();
    for edit in fix["edits"].as_array().unwrap().iter().rev().filter(|edit| edit["file"] == file) {
        result.replace_range(
            offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
            edit["text"].as_str().unwrap(),
        );
    }
    result
}
