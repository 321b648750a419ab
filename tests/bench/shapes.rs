//! The programs that are measured.

pub fn lines(count: usize, line: impl FnMut(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// Rules in groups of 25, each over two of many inputs and one earlier rule of its group. One in ten has an exception.
pub fn rule_base(rules: usize) -> String {
    let (mut rng, inputs) = (fastrand::Rng::with_seed(1), (rules / 10).max(20));
    let text = lines(rules, |n| {
        let (sign, reason) = (rng.usize(..inputs), rng.usize(..inputs));
        let basis =
            if n % 25 == 0 { String::new() } else { format!(", result_{}(P)", n - 1 - rng.usize(..(n % 25).min(8))) };
        let exception = if n % 10 == 9 { format!("-result_{n}(P) :- exempted_{reason}(P).\n") } else { String::new() };
        format!("result_{n}(P) :- observed_{sign}(P){basis}, not exempted_{reason}(P).\n{exception}")
    });
    text.split_inclusive('\n').take(rules).collect()
}

const HANOI: &str = "#include <incmode>.
peg(a;b;c). disk(1..4).
on(D,a,0) :- disk(D).
#program step(t).
{ move(D,P,t) : disk(D), peg(P) } = 1.
on(D,P,t) :- move(D,P,t).
on(D,P,t) :- on(D,P,t-1), not move(D,_,t).
:- move(D,_,t), on(D,P,t-1), on(E,P,t-1), E < D.
:- move(D,P,t), on(E,P,t-1), E <= D.
#program check(t).
:- query(t), disk(D), not on(D,c,t).
";

pub struct Shape {
    pub name: &'static str,
    pub text: String,
    /// An instance beside it.
    pub instance: Option<String>,
    /// The layer `base.lp`.
    pub base: String,
    /// How many errors and warnings it has.
    pub findings: u64,
}

pub fn hard_shapes() -> Vec<Shape> {
    let shape = |name, text, findings| Shape { name, text, instance: None, base: String::new(), findings };
    let wide = lines(120, |n| format!("l{}(P) :- i{n}(P), not j{n}(P).\n", n / 10));
    let body: Vec<String> = (0..12).map(|n| format!("l{n}(P)")).collect();
    let chain = lines(5_000, |n| format!("c{}(P) :- c{n}(P), not stop{}(P).\n", n + 1, n % 50));
    let ring = lines(2_000, |n| {
        format!("r{n}(P) :- on(P), {}r{}(P).\n", if n % 2 == 0 || n == 1 { "not " } else { "" }, (n + 1) % 2_000)
    });
    let checks =
        lines(10, |n| format!("heavy{n}(X) :- weight(X,W), W > {}.\n:- heavy{n}(X), fragile(X).\n", 99 + 10 * n));
    let facts = lines(100_000, |n| format!("item(i{n}). weight(i{n},{}).\n", n % 101)) + "fragile(i100).\n";
    let overrides = String::from("%@ overrides \"base.lp\"\n")
        + &lines(100, |n| format!("-result_{}(P) :- local_{n}(P).\n", 90 * n));
    let stepped = String::from("#program step(t).\n") + &rule_base(1_000).replace("(P)", "(P,t)");
    vec![
        shape(
            "1,000 conflicts at once",
            lines(1_000, |n| format!("p{n}(X) :- a{n}(X).\n-p{n}(X) :- b{n}(X).\n")),
            1_000,
        ),
        shape(
            "1,000 rules of each sign, all in conflict",
            lines(1_000, |n| format!("p(X) :- a{n}(X).\n")) + &lines(1_000, |n| format!("-p(X) :- b{n}(X).\n")),
            1_000,
        ),
        shape(
            "1,000 rules of each sign, all safe",
            lines(1_000, |n| format!("p(X) :- a{n}(X), young(X).\n"))
                + &lines(1_000, |n| format!("-p(X) :- b{n}(X), old(X).\n"))
                + ":- young(X), old(X).\n",
            0,
        ),
        shape("12 literals with 10 rules each", format!("{wide}:- {}.\n", body.join(", ")), 1),
        shape("a chain 5,000 deep", chain + ":- c5000(P), flagged(P).\n", 1),
        shape("a component of 2,000 predicates", ring, 1),
        // Each constraint fails for some input, and one for the instance.
        Shape { instance: Some(facts), ..shape("an instance of 200,000 facts", checks, 10) },
        shape("a plan of 15 steps", HANOI.into(), 0),
        shape("1,000 rules in a step", stepped, 0),
        Shape { base: rule_base(10_000), ..shape("100 overrides of 10,000 rules", overrides, 0) },
    ]
}

/// 100,000 facts, of which 100 put an employee in a second department.
pub fn staff() -> String {
    let facts = lines(49_950, |n| format!("employee(e{n}). dept(e{n},d{}).\n", n % 40))
        + &lines(100, |n| format!("dept(e{},other).\n", n * 400));
    facts + "%@ repair remove dept(X,Y)\n:- employee(X), dept(X,Y), dept(X,Z), Y != Z.\n"
}

/// A program to solve.
pub struct Task {
    pub name: &'static str,
    pub text: String,
    /// Every answer set is printed.
    pub all: bool,
}

pub fn tasks() -> Vec<Task> {
    let queens = |size: usize| {
        format!("#const n = {size}.\n")
            + "{ q(R,1..n) } = 1 :- R = 1..n.\n:- C = 1..n, 2 { q(R,C) }.\n\
               :- D = 1..2*n, 2 { q(R,D-R) : R = 1..n }.\n:- D = -n..n, 2 { q(R,R+D) : R = 1..n }.\n"
    };
    let mut rng = fastrand::Rng::with_seed(1);
    let cover = lines(150, |_| format!("edge({},{}).\n", rng.usize(..60), rng.usize(..60)))
        + "{ in(0..59) }.\n:- edge(A,B), not in(A), not in(B).\n#minimize { 1,V : in(V) }.\n#show in/1.\n";
    let table = lines(100_000, |n| format!("weight(i{n},{}).\n", n % 101)) + "heavy(X) :- weight(X,W), W > 90.\n";
    let task = |name, text, all| Task { name, text, all };
    vec![
        task("8 queens, one answer set", queens(8), false),
        task("60 queens, one answer set", queens(60), false),
        task("10 queens, all 724", queens(10), true),
        task("16 free atoms, all 65,536", "{ p(1..16) }.".into(), true),
        task("Smallest vertex cover, 60 nodes", cover, false),
        task("100,000 facts, all shown", table, false),
        task("10,000 rules", rule_base(10_000), false),
    ]
}

/// Programs whose time goes into grounding, each with its name.
pub fn groundings() -> [(&'static str, String); 4] {
    let queens =
        "{ q(R,1..40) } = 1 :- R = 1..40.\n:- q(R,C), q(S,C), R != S.\n:- q(R,C), q(S,D), R != S, |R-S| = |C-D|.\n";
    let paths = "arc(N,N+1) :- N = 1..700.\npath(X,Y) :- arc(X,Y).\npath(X,Z) :- path(X,Y), arc(Y,Z).\n";
    let table = lines(100_000, |n| format!("weight(i{n},{}).\n", n % 101)) + "heavy(X) :- weight(X,W), W > 90.\n";
    [
        ("40 queens, pair by pair", queens.into()),
        ("All paths through 700 nodes", paths.into()),
        ("100,000 facts", table),
        ("10,000 rules", rule_base(10_000)),
    ]
}
