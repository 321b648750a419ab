% _left(A): a statement in question derives A. _right(C,A): opponent C derives the opposite of A.
_hit(C,A) :- _left(A), _right(C,A).
