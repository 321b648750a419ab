//! Wherever terms are evaluated, ordered or matched without the solver, the result must be clingo's.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::program::{Files, Program, Recipe, may_match};
use crate::syntax::{Atom, BinaryOp, Encoding, GroundAtom, Term, TermKind, Terms, Value, parse_atom};

const NUMBERS: [&str; 16] = [
    "0",
    "1",
    "2",
    "3",
    "7",
    "31",
    "32",
    "65536",
    "2147483647",
    "2147483648",
    "4294967297",
    "0x7fffffff",
    "0o17",
    "0o100",
    "0b101",
    "1000000",
];
const OTHERS: [&str; 18] = [
    "a", "b", "ab", "_a", "a'", "()", "#inf", "#sup", r#""""#, r#""A""#, r#""a""#, r#""\n""#, r#""\"""#, r#""\\""#,
    r#""\\n""#, r#""a\n""#, r#""a b""#, r#""é""#,
];
const OPERATORS: [&str; 9] = ["+", "-", "*", "/", "\\", "**", "&", "?", "^"];

/// Without brackets where it can do without, so that precedence counts too.
fn arithmetic(rng: &mut Rng, depth: u8, leaves: &[&str]) -> String {
    let inner = |rng: &mut Rng| arithmetic(rng, depth - 1, leaves);
    match rng.u8(..if depth == 0 { 1 } else { 9 }) {
        0 => rng.choice(leaves).unwrap().to_string(),
        1 | 2 => format!("-{}", inner(rng)),
        3 => format!("~{}", inner(rng)),
        4 => format!("|({})|", inner(rng)),
        5 => format!("({})", inner(rng)),
        _ => format!("{} {} {}", inner(rng), rng.choice(OPERATORS).unwrap(), inner(rng)),
    }
}

fn term(rng: &mut Rng, depth: u8, leaves: &[&str]) -> String {
    let inner = |rng: &mut Rng| term(rng, depth - 1, leaves);
    match rng.u8(..if depth == 0 { 2 } else { 8 }) {
        0 => rng.choice(OTHERS).unwrap().into(),
        1 => arithmetic(rng, depth, leaves),
        2 => format!("-{}", inner(rng)),
        3 => format!("{}({})", rng.choice(["f", "g"]).unwrap(), inner(rng)),
        4 => format!("{}({},{})", rng.choice(["f", ""]).unwrap(), inner(rng), inner(rng)),
        5 => format!("({},)", inner(rng)),
        6 => format!("({}) {} 1", inner(rng), rng.choice(OPERATORS).unwrap()),
        _ => arithmetic(rng, depth + 1, leaves),
    }
}

fn atom(term: &str) -> Atom {
    parse_atom(&format!("p({term})")).unwrap_or_else(|| panic!("cannot read {term}"))
}

/// The least number divided by -1 ends clingo's process.
fn crashes(atom: &Atom) -> bool {
    atom.any_term(|term| match &term.kind {
        TermKind::Binary(BinaryOp::Divide | BinaryOp::Modulo, parts) => {
            (parts[0].as_number(), parts[1].as_number()) == (Some(i32::MIN), Some(-1))
        }
        _ => false,
    })
}

/// The atoms of `p/1` that clingo derives, in its order.
fn derived(program: &str) -> Vec<String> {
    let mut control = clingo::Control::new(&["--warn=none"]).unwrap();
    control.add("base", program).and_then(|()| control.ground(&["base"])).unwrap_or_else(|_| panic!("{program}"));
    let atoms: BTreeSet<_> = control.atoms("p", 1).unwrap().into_iter().map(|(atom, _)| atom).collect();
    atoms.iter().map(ToString::to_string).collect()
}

#[test]
fn terms_have_clingos_values_spelling_and_order() {
    let (rng, mut values, mut undefined) = (&mut Rng::with_seed(1), Vec::new(), 0);
    for text in std::iter::repeat_with(|| term(rng, 2, &NUMBERS)).filter(|text| !crashes(&atom(text))).take(3_000) {
        let (read, theirs) = (atom(&text), derived(&format!("p({text}).")));
        assert_eq!(Vec::from_iter(read.value().map(|own| own.to_string())), theirs, "{text}");
        assert_eq!(derived(&format!("{read}.")), theirs, "{text} is printed as {read}");
        assert_eq!(theirs.first().and_then(|printed| GroundAtom::parse(printed)), read.value(), "{text}");
        undefined += usize::from(theirs.is_empty());
        values.extend(read.args[0].value());
    }
    assert!((100..1_500).contains(&undefined));
    values.sort();
    values.dedup();
    let ours: Vec<String> = values.iter().map(|value| format!("p({value})")).collect();
    assert_eq!(derived(&(ours.join(". ") + ".")), ours);
}

#[test]
fn terms_with_an_instance_in_common_are_never_told_apart() {
    let (rng, mut common, mut apart) = (&mut Rng::with_seed(1), 0, 0);
    let leaves = ["X", "X", "X", "0", "1", "2", "(0..2)", "(1..X)"];
    let instances = |text: &str| derived(&format!("v(-2..2; a; -a; f(1); \"a\"). p({text}) :- v(X)."));
    for _ in 0..1_500 {
        let [left, right] = [(); 2].map(|()| term(rng, 1, &leaves));
        let (of_left, of_right) = (instances(&left), instances(&right));
        for instance in &of_left {
            assert!(atom(&left).admits(&GroundAtom::parse(instance).unwrap()), "{left} gives {instance}");
        }
        let (meet, may_meet) =
            (of_left.iter().any(|own| of_right.contains(own)), may_match(&atom(&left), &atom(&right)));
        assert!(may_meet || !meet, "{left} and {right}");
        common += usize::from(meet);
        apart += usize::from(!may_meet);
    }
    assert!(common > 100 && apart > 100);
}

#[test]
fn a_value_is_printed_as_a_term_that_has_it() {
    for number in [i32::MIN, -1, i32::MAX] {
        let power = TermKind::Binary(BinaryOp::Power, Box::new([Value::Number(number).to_term(), Term::number(3)]));
        let atom = Atom::new("p", vec![power.into()]);
        assert_eq!(derived(&format!("{atom}.")), [atom.value().unwrap().to_string()]);
    }
}

#[test]
fn constants_have_clingos_values() {
    let texts = [
        "#const n = n. p(n).",
        "#const n = f(n). #const m = g(n). p(m).",
        "#const n = n+1. p(n).",
        "#const a = -b. #const b = 2**31. p(-a).",
    ];
    for text in texts {
        let mut files = Files::default();
        files.insert("untitled:a".as_ref(), text, Encoding::Utf8);
        let program =
            Program::load(&mut files, &Recipe { files: vec!["untitled:a".into()], ..Recipe::default() }).unwrap();
        let heads = program.entries().flat_map(|(_, entry)| entry.rules()).filter_map(|rule| rule.head_atom()?.value());
        assert_eq!(heads.map(|atom| atom.to_string()).collect::<Vec<_>>(), derived(text), "{text}");
        assert!(program.constant_faults().is_empty(), "{text}");
    }
}
