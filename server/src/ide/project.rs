//! One program with its configuration and its analysis.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::marks;
use super::neighbours::{Supply, soften};
use crate::analysis::finding::{Code, Finding, Severity, Status};
use crate::analysis::ledger::Ledger;
use crate::analysis::search::{Cache, Options};
use crate::program::{Config, ConfigError, File, FileError, Files, Group, Layout, Level, Program, Recipe};
use crate::solver::{Cancel, Limits, Solver};
use crate::syntax::Delta;

/// What the command line or the editor asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings {
    pub strict: bool,
    /// In seconds and megabytes.
    pub time: Option<f64>,
    pub memory: Option<u64>,
    pub is_for_an_editor: bool,
    pub ignores_python: bool,
}

/// All that decides how a program is analysed, but for the text of its files.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub recipe: Recipe,
    pub options: Options,
    pub config: Arc<Config>,
    /// Its inputs that the files beside it define.
    pub supplies: Vec<Supply>,
}

/// The configuration for a canonical path.
pub fn config_for(path: &Path) -> Result<Config, ConfigError> {
    Config::find(path, Code::NAMES)
}

impl Plan {
    /// Strictness is on if anything asks for it. Limits in the settings win over those of the configuration.
    pub fn new(recipe: Recipe, config: &Arc<Config>, group: Option<&Group>, settings: Settings) -> Self {
        let usual = Limits::default();
        let time = settings.time.or(config.time).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let limits = Limits {
            time: time.unwrap_or(usual.time),
            megabytes: settings.memory.or(config.memory).unwrap_or(usual.megabytes),
        };
        let strict = settings.strict || group.and_then(|group| group.strict).or(config.strict).unwrap_or(false);
        Self {
            recipe,
            options: Options {
                strict,
                is_for_an_editor: settings.is_for_an_editor,
                seeks_mends: settings.is_for_an_editor,
                limits,
            },
            config: config.clone(),
            supplies: Vec::new(),
        }
    }
}

pub struct Project {
    pub plan: Plan,
    ledger: Ledger,
    findings: OnceCell<Vec<Finding>>,
    pointers: OnceCell<Vec<Finding>>,
}

impl Project {
    pub fn load(files: &mut Files, plan: Plan, cache: Arc<Cache>) -> Result<Self, FileError> {
        let ledger = Ledger::new(Program::load(files, &plan.recipe)?, plan.options, cache);
        Ok(Self { plan, ledger, findings: OnceCell::new(), pointers: OnceCell::new() })
    }

    pub fn program(&self) -> &Program {
        self.ledger.program()
    }

    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    pub fn ledger_mut(&mut self) -> &mut Ledger {
        self.forget_findings();
        &mut self.ledger
    }

    fn forget_findings(&mut self) {
        self.findings.take();
        self.pointers.take();
    }

    pub fn set_supplies(&mut self, supplies: Vec<Supply>) {
        if self.plan.supplies != supplies {
            self.plan.supplies = supplies;
            self.forget_findings();
        }
    }

    /// Reads further instances of the encoding, which a mend must not break.
    pub fn heed_instances(&mut self, files: &mut Files, instances: impl Iterator<Item = Vec<PathBuf>>) {
        const MOST_INSTANCES: usize = 5;
        const LARGEST_INSTANCE: u64 = 100_000;
        let is_small = |path: &PathBuf| path.metadata().is_ok_and(|file| file.len() <= LARGEST_INSTANCE);
        let recipe = &self.plan.recipe;
        let others =
            instances.filter(|paths| !paths.is_empty() && *paths != recipe.instances && paths.iter().all(is_small));
        let units = |instances| {
            let layout = Layout::new(files, &Recipe { instances, ..recipe.clone() }).ok()?;
            Some(layout.units.into_iter().filter(|unit| unit.is_instance).collect())
        };
        self.ledger.set_other_instances(others.take(MOST_INSTANCES).filter_map(units).collect());
    }

    /// Follows an edit. `false` if the project must be loaded afresh.
    pub fn edit(&mut self, file: &File, delta: &Delta) -> bool {
        self.ledger_mut().edit(file, delta)
    }

    /// Settles every open check. `progress` is told how many are left.
    pub fn solve(&mut self, solver: &mut Solver, progress: impl FnMut(usize)) {
        self.ledger_mut().settle_all(solver, &Cancel::default(), progress);
    }

    /// The findings as an editor shows them: those that lead, and a pointer to each on all else that takes part.
    pub fn marks(&self) -> impl Iterator<Item = &Finding> {
        let leading = || self.findings().iter().enumerate().filter(|(_, finding)| finding.lead.is_none());
        let pointers =
            || leading().flat_map(|(position, lead)| marks::pointers(self.program(), lead, position)).collect();
        leading().map(|(_, finding)| finding).chain(self.pointers.get_or_init(pointers))
    }

    /// The finding that a mark is, or points to.
    pub fn lead_of<'a>(&'a self, mark: &'a Finding) -> &'a Finding {
        mark.lead.map_or(mark, |position| self.lead_of(&self.findings()[position]))
    }

    /// The findings, at the levels that the configuration sets.
    pub fn findings(&self) -> &[Finding] {
        self.findings.get_or_init(|| {
            let at_its_level = |mut finding: Finding| {
                super::host::is_sure(self.program(), &finding).then_some(())?;
                soften(self.program(), &mut finding, &self.plan.supplies);
                finding.severity = match self.plan.config.levels.get(finding.code.name()) {
                    Some(Level::Off) => return None,
                    // No warning without proof, whatever the level.
                    Some(Level::Error | Level::Warning) if finding.status() == Some(Status::Possible) => {
                        finding.severity
                    }
                    Some(Level::Error) => Severity::Error,
                    Some(Level::Warning) => Severity::Warning,
                    Some(Level::Information) => Severity::Information,
                    Some(Level::Hint) => Severity::Hint,
                    None => finding.severity,
                };
                Some(finding)
            };
            self.ledger.findings(at_its_level)
        })
    }
}
