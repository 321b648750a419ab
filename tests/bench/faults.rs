//! Guess-and-check problems whose instance has one planted fault.

use fastrand::Rng;

use super::shapes::lines;

pub struct Fault {
    pub name: String,
    pub encoding: &'static str,
    pub instance: String,
    /// The facts that a core must name.
    pub planted: Vec<String>,
}

fn fault(name: &str, encoding: &'static str, sound: &str, planted: Vec<String>) -> Fault {
    let mut facts: Vec<String> = sound.lines().map(|line| format!("{line}\n")).collect();
    facts.extend(planted.iter().map(|fact| format!("{fact}.\n")));
    Rng::with_seed(1).shuffle(&mut facts);
    Fault { name: name.into(), encoding, instance: facts.concat(), planted }
}

/// Edges join nodes that differ modulo 3, but for one clique of four.
fn colouring(nodes: usize) -> Fault {
    let encoding = "{ colour(V,1..3) } = 1 :- vertex(V).\n:- arc(U,V), colour(U,C), colour(V,C).\n";
    let mut rng = Rng::with_seed(2);
    let arcs = lines(2 * nodes, |_| match (rng.usize(4..nodes), rng.usize(4..nodes)) {
        (from, to) if from % 3 == to % 3 => String::new(),
        (from, to) => format!("arc({from},{to}).\n"),
    });
    let clique = (0..4).flat_map(|to| (0..to).map(move |from| format!("arc({from},{to})"))).collect();
    let sound = lines(nodes, |vertex| format!("vertex({vertex}).\n")) + &arcs + "arc(3,4).\n";
    fault(&format!("Colouring, {nodes} nodes"), encoding, &sound, clique)
}

/// Half of a solved grid, and a digit that its row has already.
fn sudoku() -> Fault {
    let encoding = "{ digit(X,Y,1..9) } = 1 :- X = 0..8, Y = 0..8.\n\
                    :- given(X,Y,N), not digit(X,Y,N).\n\
                    :- digit(X,Y,N), digit(X,Z,N), Y < Z.\n\
                    :- digit(X,Y,N), digit(Z,Y,N), X < Z.\n\
                    :- digit(X,Y,N), digit(U,V,N), X/3 = U/3, Y/3 = V/3, X < U.\n";
    let digit = |x: usize, y: usize| (x * 3 + x / 3 + y) % 9 + 1;
    let sound = lines(41, |half| {
        let (x, y) = (2 * half / 9, 2 * half % 9);
        format!("given({x},{y},{}).\n", digit(x, y))
    });
    fault("Sudoku", encoding, &sound, vec![format!("given(4,1,{})", digit(4, 6))])
}

/// Four of the five nurses who may work nights are away on one day.
fn roster() -> Fault {
    let mut rng = Rng::with_seed(3);
    let sound = lines(30, |nurse| format!("nurse(n{nurse}).\n"))
        + &lines(5, |nurse| format!("trained(n{nurse}).\n"))
        + &lines(60, |_| format!("leave(n{},{}).\n", rng.usize(5..30), rng.usize(1..=28)))
        + "need(early,4).\nneed(late,4).\nneed(night,2).\n";
    let away = (0..4).map(|nurse| format!("leave(n{nurse},17)")).collect();
    fault("Roster, 30 nurses", include_str!("../../examples/roster/roster.lp"), &sound, away)
}

/// One job's steps take longer than its deadline allows.
fn job_shop() -> Fault {
    let encoding = "{ begin(J,S,0..60) } = 1 :- step(J,S,_,_).\n\
                    finish(J,S,T+L) :- begin(J,S,T), step(J,S,_,L).\n\
                    :- finish(J,S,F), begin(J,S+1,T), T < F.\n\
                    holds(M,T..T+L-1,J) :- begin(J,S,T), step(J,S,M,L).\n\
                    :- holds(M,T,J), holds(M,T,K), J < K.\n\
                    :- finish(J,_,F), deadline(J,D), F > D.\n";
    let mut rng = Rng::with_seed(4);
    let steps = lines(30, |n| format!("step({},{},{},{}).\n", n / 5, n % 5, (n + n / 5) % 5, rng.usize(2..=4)));
    let sound = steps + &lines(5, |job| format!("deadline({job},60).\n"));
    fault("Job shop, 6 jobs", encoding, &sound, vec!["deadline(5,9)".into()])
}

/// The only road into one town is blocked.
fn tour() -> Fault {
    let encoding = "{ drive(A,B) : road(A,B) } = 1 :- town(A).\n\
                    visited(B) :- drive(0,B).\n\
                    visited(B) :- drive(A,B), visited(A).\n\
                    wrong(B) :- town(B), not visited(B).\n\
                    wrong(B) :- drive(A,B), drive(C,B), A < C.\n\
                    wrong(B) :- drive(A,B), blocked(A,B).\n\
                    :- wrong(_).\n";
    let mut rng = Rng::with_seed(5);
    let sound = lines(60, |town| format!("town({town}).\nroad({town},{}).\n", (town + 1) % 60))
        + &lines(60, |_| format!("road({},{}).\n", rng.usize(1..59), rng.usize(1..59)));
    fault("Tour, 60 towns", encoding, &sound, vec!["blocked(58,59)".into()])
}

pub fn all() -> Vec<Fault> {
    vec![colouring(1_000), colouring(10_000), sudoku(), roster(), job_shop(), tour()]
}

/// Right programs with one slip in a rule.
pub fn slips() -> [(&'static str, String); 3] {
    let queens = |size: usize, columns: &str| {
        format!(
            "row(1..{size}). col(1..{size}).\n{{ queen(X,Y) : col(Y) }} = 1 :- row(X).\n:- queen(X1,Y), queen(X2,Y){columns}.\n\
             :- queen(X1,Y1), queen(X2,Y2), X1 < X2, |X1-X2| = |Y1-Y2|.\n#show queen/2.\n"
        )
    };
    let sudoku = "num(1..9). clue(1,1,2). clue(2,3,1).\n{ cell(R,C,V) : num(V) } = 1 :- num(R), num(C).\ncell(R,C,V) :- clue(R,C,V).\n\
        :- cell(R,C1,V), cell(R,C2,V), C1 <= C2.\n:- cell(R1,C,V), cell(R2,C,V), R1 < R2.\n#show cell/3.\n";
    [
        ("8 queens, without `X1 != X2`", queens(8, "")),
        ("16 queens, with `<=` for `<`", queens(16, ", X1 <= X2")),
        ("A Latin square of 9, with `<=` for `<`", sudoku.into()),
    ]
}
