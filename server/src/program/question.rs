//! A program with further rules that stand in no file.

use super::Program;
use crate::syntax::{Delta, Rule, StatementKind, StmtId, parse};

impl Program {
    /// A copy with one more rule, and that rule's id. `None` if the rule uses a constant as a number that has no value.
    pub fn asking(&self, rule: &Rule) -> Option<(Self, StmtId)> {
        let id = (0..).map(StmtId::question).find(|id| self.get(*id).is_none())?;
        let statement =
            parse(&rule.to_string()).into_iter().find(|statement| statement.kind != StatementKind::Blank)?;
        let mut program = self.clone();
        program.apply(&Delta { removed: Vec::new(), added: vec![(id, statement)] })?;
        Some((program, id))
    }
}
