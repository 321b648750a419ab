//! One item of a list of completions.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Predicate,
    Variable,
    Constant,
    Keyword,
    File,
    /// A statement to fill in, which is of no use but as a snippet.
    Form,
}

#[derive(Clone, Debug)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: String,
    pub documentation: Option<String>,
    pub text: String,
    /// What is inserted in place of the text, where the editor has snippets.
    pub snippet: Option<String>,
}

impl Completion {
    pub fn word(kind: CompletionKind, word: impl Into<String>, detail: impl Into<String>) -> Self {
        let label: String = word.into();
        Self { text: label.clone(), label, kind, detail: detail.into(), documentation: None, snippet: None }
    }
}
