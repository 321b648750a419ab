//! Syntax and safety against clingo's own verdict.

use fastrand::Rng;

use super::cases;
use crate::support::{Folder, clingo, in_repository};

fn term(rng: &mut Rng, depth: u8) -> String {
    let inner = |rng: &mut Rng| term(rng, depth.saturating_sub(1));
    match rng.u8(..if depth == 0 { 9 } else { 16 }) {
        0..=3 => "X".into(),
        4 | 5 => "Y".into(),
        6 => rng.choice(["_", "a", "0"]).unwrap().into(),
        7 | 8 => rng.u8(1..4).to_string(),
        9 => format!("f({})", inner(rng)),
        10 => format!("-{}", inner(rng)),
        11 => format!("({};{})", inner(rng), inner(rng)),
        12 => format!("({}..{})", rng.u8(..2), inner(rng)),
        _ => format!(
            "({}{}{})",
            inner(rng),
            rng.choice(["+", "-", "*", "/"]).unwrap(),
            rng.choice(["1", "2", "Y"]).unwrap()
        ),
    }
}

fn literal(rng: &mut Rng) -> String {
    match rng.u8(..10) {
        0..=4 => format!("p({},{})", term(rng, 1), term(rng, 0)),
        5 | 6 => format!("not {}q({})", rng.choice(["", "", "-", "not "]).unwrap(), term(rng, 1)),
        _ => {
            format!("{} {} {}", term(rng, 1), rng.choice(["=", "<", ">=", "!="]).unwrap(), term(rng, 1))
        }
    }
}

fn rule(rng: &mut Rng) -> String {
    let head = match rng.u8(..7) {
        0 => String::new(),
        1 => format!("{{ h({}) : {} }} {}", term(rng, 1), literal(rng), term(rng, 0)),
        2 => format!("g; h({}) : {}", term(rng, 0), literal(rng)),
        _ => format!("h({})", term(rng, 1)),
    };
    let body = (0..rng.u8(1..4)).map(|_| match rng.u8(..10) {
        0 => format!(
            "{} {} #count {{ {} : {} }}",
            term(rng, 0),
            rng.choice(["=", "<"]).unwrap(),
            term(rng, 0),
            literal(rng)
        ),
        1 => format!("{} : {}", literal(rng), literal(rng)),
        2 => format!("1 {{ {} : {} }}", literal(rng), literal(rng)),
        _ => literal(rng),
    });
    format!("{head} :- {}.\n", body.collect::<Vec<_>>().join("; "))
}

/// Each text is a program of its own. Requires that aspguard refuses exactly those that clingo does.
fn compare(texts: &[String]) {
    let folder = Folder::with(&[]);
    texts.iter().enumerate().for_each(|(number, text)| folder.write(&format!("{number}.lp"), text));
    let findings = folder.check(&["--no-solve", "."]);
    let refused = |number: usize| {
        findings.iter().any(|finding| finding["file"] == format!("{number}.lp") && finding["severity"] == "error")
    };
    let disputed: Vec<_> = texts
        .iter()
        .enumerate()
        .filter(|(number, text)| refused(*number) == clingo::accepts(text))
        .map(|(number, text)| (refused(number), text))
        .collect();
    assert!(disputed.is_empty(), "(refused by aspguard, text): {disputed:#?}");
    assert!(
        (texts.len() / 10..texts.len() * 9 / 10).contains(&(0..texts.len()).filter(|number| refused(*number)).count())
    );
}

#[test]
fn safety_is_clingos() {
    let rng = &mut Rng::with_seed(1);
    let rules = std::iter::repeat_with(|| rule(rng)).filter(|rule| rule.matches(" = ").count() < 2);
    compare(&rules.take(cases(1_500) as usize).collect::<Vec<_>>());
}

#[test]
fn syntax_is_clingos() {
    let rng = &mut Rng::with_seed(1);
    let whole = std::fs::read_to_string(in_repository("tests/fixtures/quiet/whole-language.lp")).unwrap();
    // clingo checks theory atoms against their definition, which aspguard leaves to the theory's own solver.
    let lines: Vec<&str> =
        whole.lines().filter(|line| !line.starts_with("#theory") && !line.starts_with('&')).collect();
    let mutated = |rng: &mut Rng| {
        let mut text = rng.choice(&lines).unwrap().to_string();
        let at = rng.usize(..text.len());
        let new = rng
            .choice([
                "", "", " ", ",", ";", ":", "(", ")", "{", "}", "|", "-", "not ", "1", "a", "=", ".", ":-", "@", "/",
            ])
            .unwrap();
        text.replace_range(at..text.len().min(at + rng.usize(..3)), new);
        text + "\n"
    };
    compare(&(0..cases(1_500)).map(|_| mutated(rng)).collect::<Vec<_>>());
}
