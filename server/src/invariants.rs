//! What must hold for any text and any edits. The property tests and the fuzz target both check this.

use std::path::Path;
use std::sync::Arc;

use crate::analysis::finding::{Code, Finding};
use crate::analysis::ledger::{Ledger, fixes};
use crate::analysis::search::Options;
use crate::ide::{self, navigate};
use crate::program::{Files, Program, Recipe};
use crate::syntax::{Encoding, FileId, Source, Span, StatementKind, apply_edits, parse, parse_rule};

const NAME: &str = "untitled:invariants";

fn load(text: &str) -> (Files, Ledger) {
    let mut files = Files::default();
    files.insert(Path::new(NAME), text, Encoding::Utf8);
    let ledger = analyse(&mut files);
    (files, ledger)
}

fn analyse(files: &mut Files) -> Ledger {
    let program = Program::load(files, &Recipe { files: vec![NAME.into()], ..Recipe::default() }).unwrap();
    Ledger::new(program, Options::default(), Arc::default())
}

fn statements(source: &Source) -> Vec<String> {
    source
        .statements()
        .map(|located| format!("{} {:?} {:?}", located.offset, located.statement.span, located.statement.kind))
        .collect()
}

fn findings(ledger: &mut Ledger) -> Vec<String> {
    ledger.screen_all();
    let describe = |finding: Finding| {
        format!(
            "{:?} {:?} {}",
            ide::locate(ledger.program(), finding.place).unwrap().span,
            finding.code,
            finding.message
        )
    };
    ledger.findings(Some).into_iter().map(describe).collect()
}

/// The statements cover the text, and a printed rule reads back as itself.
fn check_parse(text: &str) {
    let all = parse(text);
    assert_eq!(all.iter().map(|statement| &*statement.text).collect::<String>(), text);
    for rule in all.iter().filter_map(|statement| statement.rule()).filter(|rule| !rule.has_theory_atom()) {
        let (printed, read) = (rule.to_string(), parse_rule(&rule.to_string()));
        assert_eq!(read.map(|read| read.to_string()).as_ref(), Some(&printed));
        // A comment keeps a fact from the short cut past the parser.
        assert_eq!(parse_rule(&format!("%\n{printed}")), parse_rule(&printed));
    }
}

/// Every fix applies, and none but a correction of characters leaves more broken statements than there were.
fn check_formatting(text: &str) {
    let formatted = |text: &str| {
        let edits = crate::syntax::format::file_edits(text, 30);
        apply_edits(text, edits.iter().map(|(span, new)| (*span, new.as_str())))
    };
    let kinds = |text: &str| {
        let statements = parse(text);
        let meaningful =
            statements.iter().filter(|own| !matches!(own.kind, StatementKind::Blank | StatementKind::Broken(_)));
        meaningful.map(|own| own.kind.clone()).collect::<Vec<_>>()
    };
    let once = formatted(text);
    assert_eq!(formatted(&once), once, "formatting twice, from {text:?}");
    assert_eq!(kinds(&once), kinds(text), "formatting {text:?}");
}

fn check_fixes(text: &str, ledger: &Ledger) {
    let broken =
        |text: &str| parse(text).iter().filter(|statement| matches!(statement.kind, StatementKind::Broken(_))).count();
    for finding in ledger.findings(Some).iter().take(8) {
        for change in ide::changes(ledger.program(), fixes::plain(ledger.program(), finding)) {
            let after = apply_edits(text, change.edits.iter().map(|edit| (edit.location.span, edit.text.as_str())));
            assert_ne!(after, text, "{}", change.title);
            assert!(
                finding.code == Code::SyntaxError || broken(text) > 0 || broken(&after) == 0,
                "{}: {after}",
                change.title
            );
        }
    }
}

fn check_navigation(text: &str, program: &Program, offset: usize) {
    let file = &program.units()[0].file;
    navigate::completions(program, file.id, offset);
    navigate::signatures(program, file.id, offset);
    navigate::outline(&file.source);
    navigate::folds(&file.source);
    let highlights = navigate::highlights(program, file.id, Span::new(0, text.len()));
    assert!(highlights.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start));
    if let Some((symbol, span)) = navigate::symbol_at(program, file.id, offset) {
        navigate::describe(ide::Reader { program, file: file.id }, &symbol, &[]);
        let all = symbol.occurrences(program, None);
        assert!(all.iter().all(|(location, _)| text[location.span.range()] == text[span.range()]));
    }
}

/// Each edit is a start, a length and the new text. Positions are folded into the text.
pub fn check(text: &str, edits: &[(usize, usize, String)]) {
    let (mut text, (mut files, mut ledger)) = (text.to_owned(), load(text));
    for (start, length, new) in edits {
        let boundary =
            |offset: usize| (0..=offset.min(text.len())).rev().find(|at| text.is_char_boundary(*at)).unwrap_or(0);
        let range = boundary(start % (text.len() + 1))..boundary(start % (text.len() + 1) + length);
        text.replace_range(range.clone(), new);
        let file = files.get_mut(FileId(0)).unwrap();
        let delta = Arc::make_mut(&mut file.source).edit(range.clone(), new);
        if !ledger.edit(file, &delta) {
            ledger = analyse(&mut files);
        }
        let (fresh_files, mut fresh) = load(&text);
        let [own, other] = [&files, &fresh_files].map(|files| statements(&files.get(FileId(0)).unwrap().source));
        assert_eq!(own, other, "{text:?}");
        assert_eq!(findings(&mut ledger), findings(&mut fresh), "{text:?}");
        check_navigation(&text, ledger.program(), range.start);
    }
    check_parse(&text);
    check_formatting(&text);
    check_fixes(&text, &ledger);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    const PIECES: &[&str] = &[
        "",
        "",
        ".",
        ".\n",
        "\n",
        " ",
        ",",
        ";",
        ":-",
        ":",
        "(",
        ")",
        "{",
        "}",
        "[",
        "]",
        "not ",
        "-",
        "X",
        "_",
        "1",
        "..",
        "%",
        "%*",
        "*%",
        "\"",
        "é",
        "\r\n",
        "&",
        "n",
        "#const n = 2.\n",
        "#program p.\n",
        "%@ assume\n",
        "%@ allow odd-loop\n",
        "%@ input drive/0\n",
        "-drive :- not adult.\n",
        "adult :- not drive.\n",
        "{ adult }.\n",
        ":- adult, licensed.\n",
        "licenced.\n",
        "-adult.\n",
        "p(1..n).\n",
    ];

    fn fixtures() -> Vec<String> {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures");
        crate::program::files_below(&folder).map(|path| std::fs::read_to_string(path.unwrap()).unwrap()).collect()
    }

    fn edits() -> impl Strategy<Value = Vec<(usize, usize, String)>> {
        let length = prop_oneof![4 => Just(0_usize), 3 => 1..3_usize, 1 => 3..60_usize];
        prop::collection::vec((0..100_000_usize, length, prop::sample::select(PIECES).prop_map(str::to_owned)), 1..10)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn hold_for_mutated_programs(texts in prop::collection::vec(prop::sample::select(fixtures()), 1..3), edits in edits()) {
            super::check(&texts.concat(), &edits);
        }
    }

    #[test]
    fn hold_without_a_new_load_when_a_rule_is_typed_above_the_heading_of_a_part() {
        let text = "on(0).\n\n#program step(t).\non(t) :- on(t-1).\n\n#program check(t).\n:- query(t), not on(2).\n";
        for start in [0, text.find("\n#program step").unwrap(), text.find("\n#program check").unwrap()] {
            let typed = "% off\n-on(1) :- cut.\n".chars().zip(start..).map(|(letter, at)| (at, 0, letter.to_string()));
            let edits: Vec<_> = typed.chain([(start, 21, String::new())]).collect();
            super::check(text, &edits);

            let (mut files, mut ledger) = super::load(text);
            for (at, length, new) in &edits {
                let file = files.get_mut(super::FileId(0)).unwrap();
                let delta = std::sync::Arc::make_mut(&mut file.source).edit(*at..at + length, new);
                assert!(ledger.edit(file, &delta), "{}", file.source.text());
            }
        }
    }

    #[test]
    fn hold_when_a_rule_becomes_a_fact_in_its_place() {
        super::check("a.\n-a :- b.\n", &[(5, 5, String::new())]);
    }

    #[test]
    fn hold_when_a_quote_is_closed_or_opened_far_along_its_line() {
        let facts = "a. ".repeat(500);
        super::check(&format!("p(\"x). {facts}b.\nc."), &[(7 + facts.len(), 0, "\").".into())]);
        super::check(&format!("p(x). {facts}\").\nc."), &[(2, 0, "\"".into())]);
    }

    #[test]
    fn hold_when_the_last_mention_of_a_predicate_was_its_declaration() {
        super::check("#defined a/0.\n-a :- b.\n", &[(9, 1, "c".into())]);
    }

    #[test]
    fn hold_when_a_bracket_is_closed_past_missing_full_stops() {
        super::check("a. [\nb :- c\nd :- e\nf :- g\nh.", &[(26, 0, "]".into())]);
    }

    #[test]
    fn hold_across_blocks_and_when_keys_run_out() {
        let text: String = (0..700).map(|n| format!("p({n}).\n")).collect();
        let at_one_place = (0..45).map(|n| (1_500, 0, format!("q({n}).\n")));
        super::check(
            &text,
            &at_one_place
                .chain([(900, 3_000, String::new()), (20, 0, "%*".into()), (20, 2, String::new())])
                .collect::<Vec<_>>(),
        );
    }
}
