//! The order of verified repairs, what their titles own up to, and which are shown at first sight.

use crate::analysis::finding::Fix;
use crate::analysis::search::words::facts_text;
use crate::syntax::GroundAtom;

/// A title names this many facts of the input whose answer changes.
const MOST_FACTS: usize = 4;

/// What a repair does to the inputs that worked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Impact {
    /// The search finds none whose answer sets it changes.
    Exact,
    Changes(Vec<GroundAtom>, Difference),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Difference {
    Loses(GroundAtom),
    Gains(GroundAtom),
    LosesAnAnswerSet,
    /// With one of its atoms that the old rules would not give it, if there is one.
    AddsAnAnswerSet(Option<GroundAtom>),
}

/// A verified repair.
pub struct Offer<T> {
    pub fix: Fix,
    /// Repairs with the same outcome differ only in how they get there.
    pub outcome: T,
    pub impact: Impact,
    /// The finding stays, for another input.
    pub is_partial: bool,
    pub is_far_fetched: bool,
}

/// The title of a fix that is not known to end its finding.
pub fn as_a_step(title: &str) -> String {
    format!("A first step. {title}")
}

impl<T> Offer<T> {
    fn into_fix(self, is_further: bool) -> Fix {
        let mut fix = Fix { is_further, ..self.fix };
        if self.is_partial {
            fix.title = as_a_step(&fix.title);
        }
        if let Impact::Changes(facts, difference) = self.impact {
            let what = match difference {
                Difference::Loses(atom) => format!("loses `{atom}`"),
                Difference::Gains(atom) => format!("gains `{atom}`"),
                Difference::LosesAnAnswerSet => "loses an answer set".into(),
                Difference::AddsAnAnswerSet(None) => "adds an answer set".into(),
                Difference::AddsAnAnswerSet(Some(atom)) => format!("adds an answer set with `{atom}`"),
            };
            let input = if facts.is_empty() {
                "with no input".into()
            } else {
                format!("for `{}`", facts_text(&facts, MOST_FACTS))
            };
            fix.title += &format!(" (changes an answer: {what} {input})");
            fix.changes = Some(facts);
        }
        fix
    }
}

/// The exact ones first, and among equals those that end the finding. The first for each outcome is shown at first sight.
pub fn shortlist<T: PartialEq + Clone>(mut offers: Vec<Offer<T>>) -> Vec<Fix> {
    offers.sort_by_key(|offer| (offer.impact != Impact::Exact, offer.is_far_fetched, offer.is_partial));
    let (mut shown, has_a_plain_one) = (Vec::new(), offers.iter().any(|offer| !offer.is_far_fetched));
    let fix = |offer: Offer<T>| {
        let is_further = shown.contains(&offer.outcome) || offer.is_far_fetched && has_a_plain_one;
        shown.extend((!is_further).then(|| offer.outcome.clone()));
        offer.into_fix(is_further)
    };
    offers.into_iter().map(fix).collect()
}
