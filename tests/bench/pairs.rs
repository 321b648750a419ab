//! Two encodings that differ, for `diff` and for anthem-cx.

pub struct Pair {
    pub name: &'static str,
    pub old: &'static str,
    pub new: &'static str,
    /// anthem-cx's declaration of the inputs and outputs.
    pub guide: &'static str,
}

pub const ALL: [Pair; 4] = [
    Pair {
        name: "Colouring, with edges read one way",
        old: "hue(1..3). { paint(N,C) : hue(C) } = 1 :- node(N). :- edge(N,M), paint(N,C), paint(M,C), N != M. #show paint/2.",
        new: "hue(1..3). { paint(N,C) : hue(C) } = 1 :- node(N). :- edge(N,M), paint(N,C), paint(M,C), N < M. #show paint/2.",
        guide: "input: node/1.\ninput: edge/2.\noutput: paint/2.\n",
    },
    Pair {
        name: "Vertex cover, with a bound off by one",
        old: "{ guard(N) } :- node(N). :- edge(N,M), not guard(N), not guard(M). :- #count { N : guard(N) } > 3. #show guard/1.",
        new: "{ guard(N) } :- node(N). :- edge(N,M), not guard(N), not guard(M). :- #count { N : guard(N) } > 4. #show guard/1.",
        guide: "input: node/1.\ninput: edge/2.\noutput: guard/1.\n",
    },
    Pair {
        name: "Tour, which allows two rounds",
        old: "{ go(N,M) : edge(N,M), N != M } = 1 :- node(N). :- go(N,M), go(K,M), N < K. :- go(_,M), not node(M). \
              way(N,M) :- go(N,M). way(N,K) :- way(N,M), go(M,K). :- node(N), node(M), not way(N,M). #show go/2.",
        new: "{ go(N,M) : edge(N,M), N != M } = 1 :- node(N). :- go(N,M), go(K,M), N < K. :- go(_,M), not node(M). \
              way(N,M) :- go(N,M). way(N,K) :- way(N,M), go(M,K). :- node(N), not way(N,N). #show go/2.",
        guide: "input: node/1.\ninput: edge/2.\noutput: go/2.\n",
    },
    Pair {
        name: "Closure, cut off at three steps",
        old: "way(N,M) :- edge(N,M). way(N,K) :- way(N,M), edge(M,K). #show way/2.",
        new: "way(N,M) :- edge(N,M). way(N,K) :- edge(N,M), edge(M,K). way(N,L) :- edge(N,M), edge(M,K), edge(K,L). #show way/2.",
        guide: "input: edge/2.\noutput: way/2.\n",
    },
];
