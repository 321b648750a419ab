//! `aspguard.toml`.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use super::step_settings::{Call, STEP_VARIABLE};
use super::{Recipe, StepSettings, canonical};
use crate::syntax::{Literal, Name, Term, Terms, parse_body, parse_constant};

pub const CONFIG_NAME: &str = "aspguard.toml";

/// The newest format that this release reads.
const FORMAT_VERSION: u32 = 1;

/// How loudly a code is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Off,
    Hint,
    Information,
    Warning,
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}:{line}:{column}: {message}", path.display())]
pub struct ConfigError {
    pub path: PathBuf,
    /// Both from 1.
    pub line: usize,
    pub column: usize,
    pub message: String,
}

type RawConstants = BTreeMap<Spanned<String>, Spanned<toml::Value>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawConfig {
    #[serde(default, rename = "version")]
    _version: Option<u32>,
    strict: Option<bool>,
    python: Option<bool>,
    #[serde(default)]
    constants: RawConstants,
    #[serde(default)]
    levels: BTreeMap<Spanned<String>, Level>,
    #[serde(default)]
    limits: RawLimits,
    #[serde(default)]
    program: Vec<Spanned<RawProgram>>,
    #[serde(default)]
    steps: RawSteps,
    #[serde(default)]
    format: RawFormat,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct RawFormat {
    width: Option<Spanned<usize>>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct RawSteps {
    plan: Option<Spanned<u32>>,
    search: Option<Spanned<u32>>,
    #[serde(default)]
    parts: Vec<Spanned<String>>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct RawLimits {
    time: Option<Spanned<f64>>,
    memory: Option<Spanned<u64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawProgram {
    files: Vec<Spanned<String>>,
    #[serde(default)]
    instances: Vec<Spanned<String>>,
    #[serde(default)]
    parts: Vec<Spanned<String>>,
    strict: Option<bool>,
    #[serde(default)]
    constants: RawConstants,
}

/// An encoding with its instances. Paths are canonical.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Group {
    pub files: Vec<PathBuf>,
    pub instances: Vec<PathBuf>,
    pub strict: Option<bool>,
    constants: Vec<(Name, Term)>,
    calls: Vec<Call>,
    /// Those of its paths that are links, as they are named.
    links: Vec<PathBuf>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Config {
    /// `None` where there is no configuration.
    pub directory: Option<PathBuf>,
    pub strict: Option<bool>,
    /// Python files and notebooks are left alone.
    pub ignores_python: bool,
    pub levels: BTreeMap<String, Level>,
    /// Seconds for one question to the solver.
    pub time: Option<f64>,
    /// Megabytes for the solver.
    pub memory: Option<u64>,
    pub groups: Vec<Group>,
    steps: StepSettings,
    width: Option<usize>,
    constants: Vec<(Name, Term)>,
}

/// The values that the limits may have, in seconds and megabytes.
pub const TIME_LIMITS: std::ops::RangeInclusive<f64> = 0.01..=86_400.0;
pub const MEMORY_LIMITS: std::ops::RangeInclusive<u64> = 64..=1_048_576;

const STEP_LIMITS: std::ops::RangeInclusive<u32> = 1..=10_000;

const WIDTH_LIMITS: std::ops::RangeInclusive<usize> = 20..=10_000;
const USUAL_WIDTH: usize = 100;

struct Reader<'a> {
    path: &'a Path,
    text: &'a str,
}

impl Reader<'_> {
    fn error(&self, span: Range<usize>, message: impl Into<String>) -> ConfigError {
        let before = self.text.get(..span.start).unwrap_or("");
        let column = before.rsplit('\n').next().unwrap_or("").chars().count() + 1;
        ConfigError { path: self.path.into(), line: before.matches('\n').count() + 1, column, message: message.into() }
    }

    fn parse<T: serde::de::DeserializeOwned>(&self) -> Result<T, ConfigError> {
        toml::from_str(self.text).map_err(|error| self.error(error.span().unwrap_or(0..0), error.message()))
    }

    fn constants(&self, raw: &RawConstants) -> Result<Vec<(Name, Term)>, ConfigError> {
        let constant = |(name, value): (&Spanned<String>, &Spanned<toml::Value>)| {
            let known = parse_constant(name.get_ref()).and_then(|term| term.as_constant());
            let known = known.ok_or_else(|| self.error(name.span(), "a constant's name begins with a small letter"))?;
            let term = match value.get_ref() {
                toml::Value::Integer(number) => i32::try_from(*number).ok().map(Term::number),
                toml::Value::String(text) => parse_constant(text),
                _ => None,
            };
            Ok((
                known,
                term.ok_or_else(|| {
                    self.error(value.span(), "a constant's value is a 32-bit number, or a term in quotes")
                })?,
            ))
        };
        raw.iter().map(constant).collect()
    }

    /// A plain name must exist; a pattern may match nothing yet.
    fn paths(&self, directory: &Path, patterns: &[Spanned<String>]) -> Result<Vec<PathBuf>, ConfigError> {
        let mut paths = Vec::new();
        for pattern in patterns {
            let (text, plain) = (pattern.get_ref(), directory.join(pattern.get_ref()));
            if plain.is_file() {
                paths.push(plain);
            } else if text.contains(['*', '?', '[']) {
                let whole = Path::new(&glob::Pattern::escape(&directory.to_string_lossy())).join(text);
                let matches =
                    glob::glob(&whole.to_string_lossy()).map_err(|error| self.error(pattern.span(), error.msg))?;
                paths.extend(matches.flatten().filter(|path| path.is_file()));
            } else {
                return Err(self.error(pattern.span(), format!("there is no file `{text}`")));
            }
        }
        Ok(paths)
    }

    /// Each text is one call to the grounder. Only the last may have the step in it.
    fn calls(&self, raw: &[Spanned<String>]) -> Result<Vec<Call>, ConfigError> {
        let mut calls: Vec<Call> = Vec::new();
        for text in raw {
            if calls.last().is_some_and(|call| !call.is_ground()) {
                return Err(
                    self.error(text.span(), "nothing can follow the parts with `T`, which are repeated at each step")
                );
            }
            let as_part = |literal: &Literal| {
                let atom = literal.positive_atom().filter(|atom| !atom.negative && atom.pool.is_empty())?;
                atom.substituted(|name| (name == STEP_VARIABLE).then(|| Term::number(1))).value().map(|_| atom.clone())
            };
            let call = parse_body(text.get_ref()).ok().and_then(|literals| literals.iter().map(as_part).collect());
            let form = "write parts like \"base, state(0)\" or, with `T` for the step, like \"trans(T), state(T)\"";
            calls.push(call.ok_or_else(|| self.error(text.span(), form))?);
        }
        Ok(calls)
    }

    fn steps(&self, raw: RawSteps) -> Result<StepSettings, ConfigError> {
        let usual = StepSettings::default();
        Ok(StepSettings {
            plan: self.limit(raw.plan, STEP_LIMITS, "steps")?.unwrap_or(usual.plan),
            search: self.limit(raw.search, STEP_LIMITS, "steps")?.unwrap_or(usual.search),
            calls: self.calls(&raw.parts)?,
        })
    }

    fn limit<T: PartialOrd + Copy + std::fmt::Display>(
        &self,
        raw: Option<Spanned<T>>,
        range: std::ops::RangeInclusive<T>,
        unit: &str,
    ) -> Result<Option<T>, ConfigError> {
        match raw {
            Some(raw) if !range.contains(raw.get_ref()) => {
                Err(self
                    .error(raw.span(), format!("this limit is in {unit}, from {} to {}", range.start(), range.end())))
            }
            raw => Ok(raw.map(Spanned::into_inner)),
        }
    }
}

impl Config {
    /// The configuration of a canonical path: the nearest `aspguard.toml` at or above it.
    pub fn find(path: &Path, codes: &[&str]) -> Result<Self, ConfigError> {
        let mut candidates =
            path.ancestors().filter(|folder| folder.is_absolute()).map(|folder| folder.join(CONFIG_NAME));
        let Some(path) = candidates.find(|candidate| candidate.is_file()) else { return Ok(Self::default()) };
        match super::read_text(&path) {
            Ok((text, _)) => Self::parse(&path, &text, codes),
            Err(error) => Err(Reader { path: &path, text: "" }.error(0..0, error.to_string())),
        }
    }

    fn parse(path: &Path, text: &str, codes: &[&str]) -> Result<Self, ConfigError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<Spanned<u32>>,
        }
        let (reader, directory) = (Reader { path, text }, path.parent().unwrap_or(path));
        if let Some(version) =
            reader.parse::<Versioned>()?.version.filter(|version| *version.get_ref() > FORMAT_VERSION)
        {
            return Err(
                reader.error(version.span(), format!("this release reads format {FORMAT_VERSION}; update aspguard"))
            );
        }
        let raw: RawConfig = reader.parse()?;
        if let Some(unknown) = raw.levels.keys().find(|code| !codes.contains(&code.get_ref().as_str())) {
            return Err(reader
                .error(unknown.span(), format!("there is no code `{unknown}`; the codes are {}", codes.join(", "))));
        }
        let group = |raw: &Spanned<RawProgram>| {
            let (span, raw) = (raw.span(), raw.get_ref());
            let named = [reader.paths(directory, &raw.files)?, reader.paths(directory, &raw.instances)?];
            let links = named.iter().flatten().filter(|path| path.is_symlink()).cloned().collect();
            let [files, mut instances] =
                named.map(|paths| paths.iter().map(|path| canonical(path)).collect::<Vec<_>>());
            instances.retain(|instance| !files.contains(instance));
            if files.is_empty() {
                return Err(reader.error(span, "the `files` of this program match no file"));
            }
            let (constants, calls) = (reader.constants(&raw.constants)?, reader.calls(&raw.parts)?);
            Ok(Group { files, instances, strict: raw.strict, constants, calls, links })
        };
        Ok(Self {
            directory: Some(directory.into()),
            strict: raw.strict,
            ignores_python: raw.python == Some(false),
            steps: reader.steps(raw.steps)?,
            width: reader.limit(raw.format.width, WIDTH_LIMITS, "characters")?,
            time: reader.limit(raw.limits.time, TIME_LIMITS, "seconds")?,
            memory: reader.limit(raw.limits.memory, MEMORY_LIMITS, "megabytes")?,
            groups: raw.program.iter().map(group).collect::<Result<_, _>>()?,
            constants: reader.constants(&raw.constants)?,
            levels: raw.levels.into_iter().map(|(code, level)| (code.into_inner(), level)).collect(),
        })
    }

    /// The length of line that the formatter keeps within.
    pub fn width(&self) -> usize {
        self.width.unwrap_or(USUAL_WIDTH)
    }

    /// The groups that name the file, as part of the encoding or as an instance.
    pub fn groups_of<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = &'a Group> {
        self.groups.iter().filter(move |group| group.files.iter().chain(&group.instances).any(|member| member == path))
    }

    /// The recipe for these files, with the constants of the configuration and of their group.
    pub fn recipe(&self, files: Vec<PathBuf>, instances: Vec<PathBuf>, group: Option<&Group>) -> Recipe {
        let constants = self.constants.iter().chain(group.into_iter().flat_map(|group| &group.constants));
        let calls = group.map(|group| &group.calls).filter(|calls| !calls.is_empty()).unwrap_or(&self.steps.calls);
        Recipe {
            steps: StepSettings { calls: calls.clone(), ..self.steps },
            files,
            instances,
            constants: constants.cloned().collect(),
            directory: self.directory.clone(),
            links: Vec::new(),
            hosting: None,
        }
        .named_as(group.into_iter().flat_map(|group| &group.links))
    }
}
