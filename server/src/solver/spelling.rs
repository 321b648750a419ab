//! Sorts and prints the atoms of many models, and asks clingo about each atom only once.

use clingo::Symbol;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Spelling {
    /// Sorted.
    known: Vec<(Symbol, String)>,
    positions: FxHashMap<Symbol, usize>,
}

impl Spelling {
    fn learn(&mut self, symbols: &[Symbol]) {
        let count = self.known.len();
        let new = symbols.iter().filter(|symbol| !self.positions.contains_key(symbol));
        self.known.extend(new.map(|symbol| (*symbol, symbol.to_string())));
        if self.known.len() > count {
            self.known.sort_by_key(|(symbol, _)| *symbol);
            self.known.dedup_by_key(|(symbol, _)| *symbol);
            self.positions.extend(self.known.iter().map(|(symbol, _)| *symbol).zip(0..));
        }
    }

    /// One symbol a line, in order and each once.
    pub fn lines(&mut self, symbols: &[Symbol]) -> String {
        self.learn(symbols);
        let mut positions: Vec<usize> = symbols.iter().map(|symbol| self.positions[symbol]).collect();
        positions.sort_unstable();
        positions.dedup();
        positions.iter().flat_map(|position| [&self.known[*position].1, "\n"]).collect()
    }
}
