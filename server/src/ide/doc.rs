//! Explanations as structure, so that users' text stays text however it is rendered.

use std::fmt::Display;

use crate::program::{Program, Unit};
use crate::syntax::{FileId, StmtId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    Strong(String),
    Code(String),
    /// A link to a line, from 1.
    Link {
        text: String,
        file: FileId,
        line: usize,
    },
}

/// A run of prose, code and links.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line(Vec<Piece>);

/// Whose explanation it is: lines of other files are cited with their file's name.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub program: &'a Program,
    pub file: FileId,
}

impl Reader<'_> {
    /// A link to the statement.
    pub fn cite(self, id: StmtId) -> Line {
        if id.is_question() || id.file == Unit::MADE_UP {
            return text(self.program.cite_in_full(id));
        }
        Line(vec![Piece::Link { text: self.program.cite(id, self.file), file: id.file, line: self.program.line(id) }])
    }
}

pub fn text(text: impl Into<String>) -> Line {
    Line(vec![Piece::Text(text.into())])
}

pub fn strong(text: impl Into<String>) -> Line {
    Line(vec![Piece::Strong(text.into())])
}

pub fn code(code: impl Display) -> Line {
    Line(vec![Piece::Code(code.to_string())])
}

/// A finding's message, in which code stands between backticks.
pub fn message(message: &str) -> Line {
    let piece =
        |(index, part): (usize, &str)| if index % 2 == 0 { Piece::Text(part.into()) } else { Piece::Code(part.into()) };
    if message.matches('`').count().is_multiple_of(2) {
        Line(message.split('`').enumerate().map(piece).collect())
    } else {
        text(message)
    }
}

/// "a", "a and b", "a, b and c"; past `most` items, "and 3 more".
pub fn series(items: impl IntoIterator<Item = Line>, most: usize) -> Line {
    let mut items: Vec<Line> = items.into_iter().collect();
    if items.len() > most + 1 {
        let more = items.split_off(most).len();
        items.push(text(format!("{more} more")));
    }
    let last = items.len().saturating_sub(1);
    let separator = |index: usize| {
        if index == 0 {
            ""
        } else if index == last {
            " and "
        } else {
            ", "
        }
    };
    items.into_iter().enumerate().fold(Line::default(), |line, (index, item)| line + separator(index) + item)
}

impl std::ops::Add for Line {
    type Output = Line;

    fn add(mut self, other: Line) -> Line {
        self.0.extend(other.0);
        self
    }
}

impl std::ops::Add<&str> for Line {
    type Output = Line;

    fn add(self, more: &str) -> Line {
        self + text(more)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Block {
    Paragraph(Line),
    Code(String),
    Numbered(Vec<Line>),
    /// Each item with its depth.
    Items(Vec<(usize, Line)>),
    Rule,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Doc(Vec<Block>);

fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        if "\\`*_[]<>&#|~!$".contains(character) {
            out.push('\\');
        }
        out.push(if character.is_control() { ' ' } else { character });
    }
    out
}

/// More backticks than the text has in a row.
fn fence(text: &str, least: usize) -> String {
    "`".repeat(text.split(|c| c != '`').map(|run| run.len() + 1).fold(least, usize::max))
}

impl Line {
    /// The same line, beginning with a capital if it begins with words.
    pub fn capitalised(mut self) -> Self {
        let is_prose = |piece: &&mut Piece| !matches!(piece, Piece::Text(text) if text.is_empty());
        match self.0.iter_mut().find(is_prose) {
            Some(Piece::Link { text, .. }) if !text.starts_with("line ") => {}
            Some(Piece::Text(text) | Piece::Link { text, .. }) => {
                text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase)
            }
            _ => {}
        }
        self
    }

    pub fn plain(&self) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) | Piece::Strong(text) | Piece::Link { text, .. } => text.clone(),
            Piece::Code(code) => format!("`{code}`"),
        };
        self.0.iter().map(piece).collect()
    }

    fn markdown(&self, address: &dyn Fn(FileId) -> Option<String>) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) => escaped(text),
            Piece::Strong(text) => format!("**{}**", escaped(text)),
            Piece::Code(code) => {
                let (fence, pad) = (fence(code, 1), if code.contains('`') { " " } else { "" });
                format!("{fence}{pad}{}{pad}{fence}", code.replace(char::is_control, " "))
            }
            Piece::Link { text, file, line } => match address(*file) {
                Some(address) => {
                    format!("[{}]({}#L{line})", escaped(text), address.replace('(', "%28").replace(')', "%29"))
                }
                None => escaped(text),
            },
        };
        self.0.iter().map(piece).collect()
    }
}

impl Doc {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn paragraph(&mut self, line: Line) -> &mut Self {
        self.0.push(Block::Paragraph(line));
        self
    }

    pub fn code(&mut self, code: impl Into<String>) -> &mut Self {
        self.0.push(Block::Code(code.into()));
        self
    }

    /// A numbered list.
    pub fn numbered(&mut self, items: Vec<Line>) -> &mut Self {
        self.0.extend((!items.is_empty()).then_some(Block::Numbered(items)));
        self
    }

    pub fn items(&mut self, items: impl IntoIterator<Item = Line>) -> &mut Self {
        self.tree(items.into_iter().map(|item| (0, item)).collect())
    }

    /// No more than `most` of the items, and then how many more there are.
    pub fn some_items(&mut self, items: impl IntoIterator<Item = Line>, most: usize) -> &mut Self {
        let mut items = items.into_iter();
        let mut shown: Vec<Line> = items.by_ref().take(most).collect();
        let more = items.count();
        shown.extend((more > 0).then(|| text(format!("and {more} more"))));
        self.items(shown)
    }

    /// A nested list: each item with its depth.
    pub fn tree(&mut self, items: Vec<(usize, Line)>) -> &mut Self {
        self.0.extend((!items.is_empty()).then_some(Block::Items(items)));
        self
    }

    pub fn extend(&mut self, other: Doc) -> &mut Self {
        self.0.extend(other.0);
        self
    }

    /// Adds another explanation, below a rule.
    pub fn section(&mut self, other: Doc) -> &mut Self {
        self.0.extend((!self.is_empty() && !other.is_empty()).then_some(Block::Rule));
        self.extend(other)
    }

    /// The same words, with no link to a line.
    pub fn without_links(&self) -> Self {
        let mut doc = self.clone();
        for block in &mut doc.0 {
            let lines: Vec<&mut Line> = match block {
                Block::Paragraph(line) => vec![line],
                Block::Numbered(items) => items.iter_mut().collect(),
                Block::Items(items) => items.iter_mut().map(|(_, item)| item).collect(),
                Block::Code(_) | Block::Rule => Vec::new(),
            };
            for piece in lines.into_iter().flat_map(|line| &mut line.0) {
                if let Piece::Link { text, .. } = piece {
                    *piece = Piece::Text(std::mem::take(text));
                }
            }
        }
        doc
    }

    fn render(&self, line: &dyn Fn(&Line) -> String, code: &dyn Fn(&str) -> String) -> String {
        let block = |block: &Block| match block {
            Block::Paragraph(paragraph) => line(paragraph),
            Block::Code(text) => code(text),
            Block::Numbered(items) => (1..)
                .zip(items)
                .map(|(number, item)| format!("{number}. {}", line(item)))
                .collect::<Vec<_>>()
                .join("\n"),
            Block::Items(items) => items
                .iter()
                .map(|(depth, item)| format!("{}- {}", "  ".repeat(*depth), line(item)))
                .collect::<Vec<_>>()
                .join("\n"),
            Block::Rule => "---".into(),
        };
        self.0.iter().map(block).collect::<Vec<_>>().join("\n\n")
    }

    pub fn plain(&self) -> String {
        self.render(&Line::plain, &|code| code.lines().map(|line| format!("    {line}")).collect::<Vec<_>>().join("\n"))
    }

    /// Each paragraph, item and line of code by itself, for a client that lays them out: its mark, its depth and its pieces.
    pub fn lines(&self) -> Vec<(String, usize, Vec<Piece>)> {
        let mut lines = Vec::new();
        for block in &self.0 {
            match block {
                Block::Paragraph(line) => lines.push((String::new(), 0, line.0.clone())),
                Block::Code(text) => lines.extend(text.lines().map(|line| (String::new(), 1, code(line).0))),
                Block::Numbered(items) => {
                    lines.extend((1..).zip(items).map(|(number, item)| (format!("{number}."), 0, item.0.clone())))
                }
                Block::Items(items) => {
                    lines.extend(items.iter().map(|(depth, item)| ("-".into(), *depth, item.0.clone())))
                }
                Block::Rule => {}
            }
        }
        lines
    }

    /// `address` gives the URI of a file, to link to its lines.
    pub fn markdown(&self, address: &dyn Fn(FileId) -> Option<String>) -> String {
        self.render(&|line| line.markdown(address), &|code| format!("{0}asp\n{code}\n{0}", fence(code, 3)))
    }
}
