//! The findings on values and on recursion against what clingo does with the program.

use fastrand::Rng;

use super::cases;
use crate::support::{check, clingo, is_loud, line_of};

const VALUES: [&str; 8] = ["0", "1", "2", "7", "a", "\"4\"", "f(1)", "(1,2)"];
const USES: [&str; 14] = [
    "r(X+1) :- P(X).",
    "r(6/X) :- P(X).",
    "r(|X|) :- P(X), not Q(X).",
    "r(1..X) :- P(X).",
    "r(X-Y) :- P(X), Q(Y).",
    "{ r(2*X) : P(X) }.",
    "r(S) :- S = #sum { X : P(X) }.",
    "r(S) :- S = #sum { X\\2,X : P(X) }.",
    "r(S) :- P(Y), S = #count { X,Y : Q(X) }.",
    "#minimize { X : P(X) }.",
    ":~ P(X). [1@X]",
    "r(0) :- P(1), not -Q(1).",
    "r(0) :- g(V).",
    "#show P/2.",
];

fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

#[test]
fn each_line_that_clingo_remarks_on_has_a_finding_and_each_undefined_value_a_remark() {
    let mut remarked = 0;
    for mut rng in (0..cases(60)).map(Rng::with_seed) {
        let mut table = |name: &str| format!("{name}({};{}).", pick(&mut rng, &VALUES), pick(&mut rng, &VALUES[..5]));
        let mut lines = vec![table("p"), table("t"), "{ q(X) } :- t(X). { g(1;a) }.".into()];
        for number in 0..3 {
            let [first, second] = [(); 2].map(|()| pick(&mut rng, &["p", "q"]));
            let line =
                pick(&mut rng, &USES).replace('P', first).replace('Q', second).replace('V', pick(&mut rng, &VALUES));
            lines.extend((!lines.contains(&line)).then(|| line.replace("r(", &format!("r{number}("))));
        }
        let text = lines.join("\n");
        let (remarks, found) = (clingo::remarks(&text), check(&text, &[]));
        for (line, remark) in &remarks {
            // A predicate without atoms is told of once.
            let is_told = |finding: &&serde_json::Value| {
                line_of(finding) == *line
                    || remark.contains("  -") && finding["message"].as_str().unwrap().contains("`-")
            };
            assert!(found.iter().any(|finding| is_told(&finding)), "nothing on line {line}, {remark}\n{text}");
        }
        for finding in found.iter().filter(|own| own["code"] == "undefined-operation" || own["code"] == "bad-weight") {
            assert!(remarks.iter().any(|(line, _)| *line == line_of(finding)), "{}\n{text}", finding["message"]);
        }
        remarked += remarks.len();
    }
    assert!(remarked > 50);
}

const HEADS: [&str; 8] =
    ["P(A,T)", "P(A,T+1)", "P(A,T+1)", "P(B,T+1)", "P(A,T-1)", "{ P(A,T+2) }", "P(B,T)", "P(A,1..T+1)"];
const TESTS: [&str; 11] = [
    "",
    "",
    "",
    ", T < 6",
    ", T > 0",
    ", time(T)",
    ", not stop(T)",
    ", not cut(T)",
    ", Q(A,T)",
    ", A != x",
    ", T != 4",
];

#[test]
fn a_recursion_is_called_endless_only_if_it_outgrows_any_bound_and_mostly_if_it_does() {
    let (mut endless, mut reported) = (0, 0);
    for mut rng in (0..cases(80)).map(Rng::with_seed) {
        let arcs = pick(&mut rng, &["x,y", "x,y;y,x", "x,y;y,y", "y,x"]);
        let mut text = format!("p(x,0). q(y,1). time(0..3). stop(3). {{ cut(0..9) }}. arc({arcs}).\n");
        let mut bounded = text.clone();
        for _ in 0..rng.usize(1..4) {
            let head = pick(&mut rng, &HEADS).replace('P', pick(&mut rng, &["p", "q"]));
            let test = pick(&mut rng, &TESTS).replace('Q', pick(&mut rng, &["p", "q"]));
            let rule = format!(
                "{head} :- {}(A,T){}{test}",
                pick(&mut rng, &["p", "q"]),
                if head.contains('B') { ", arc(A,B)" } else { "" }
            );
            text += &format!("{rule}.\n");
            bounded += &format!("{rule}, |T| < 60.\n");
        }
        let is_endless = clingo::grounds(&format!("{bounded}far :- p(_,T), |T| > 50. far :- q(_,T), |T| > 50."), "far");
        let flags = if is_endless { &["--no-solve"][..] } else { &[] };
        let is_reported = check(&text, flags).iter().any(|own| own["code"] == "endless-grounding" && is_loud(own));
        assert!(is_endless || !is_reported, "this ends:\n{text}");
        endless += usize::from(is_endless);
        reported += usize::from(is_reported);
    }
    assert!(endless > 10 && 3 * reported > 2 * endless, "the text alone shows {reported} of {endless}");
}
