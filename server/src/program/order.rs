//! The order that `%@ overrides` puts layers in. A layer is a file with what it includes, and is named by that file.

use std::sync::Arc;

use super::Layout;
use crate::syntax::{Delta, FileId, Place, Statement, StmtId};

impl Layout {
    pub fn has_layers(&self) -> bool {
        !self.above.is_empty()
    }

    pub fn layer_of(&self, file: FileId) -> FileId {
        self.unit(file).map_or(file, |unit| unit.layer)
    }

    /// Each layer with each that it overrides, directly or not.
    pub fn order(&self) -> impl Iterator<Item = (FileId, FileId)> + '_ {
        self.above.iter().copied()
    }

    pub fn overrides(&self, high: FileId, low: FileId) -> bool {
        self.above.contains(&(high, low))
    }

    /// Follows an edit of statements that have `%@ overrides`. `None` if they no longer name the same files.
    pub(super) fn keep_order(&mut self, delta: &Delta) -> Option<()> {
        let named = |list: &[(StmtId, Arc<Statement>)]| -> (Vec<String>, Vec<Place>) {
            let each = list.iter().flat_map(|(id, statement)| {
                statement.overridden_files().map(|(path, span)| (path.to_owned(), Place::new(*id, span)))
            });
            each.unzip()
        };
        let ((before, old), (after, new)) = (named(&delta.removed), named(&delta.added));
        if !old.is_empty() && before == after {
            for (place, _) in Arc::make_mut(&mut self.overridden) {
                *place = old.iter().position(|other| other == place).map_or(*place, |index| new[index]);
            }
        }
        (before == after).then_some(())
    }

    /// Whether every two layers are ordered.
    pub fn is_chain(&self) -> bool {
        let layers = self.units.iter().filter(|unit| !unit.is_instance && unit.layer == unit.file.id).count();
        self.above.len() == layers * layers.saturating_sub(1) / 2
    }
}
