% The update is a fixpoint of the approximator.
{ sure(A) } :- possible(A).

% The literals of C, but for that of A, are all true; or one of them is false.
true(C,A) :- asks(C,A), sure(B) : needs(C,B), B != A; not possible(B) : keeps(C,B), B != A.
false(C,A) :- asks(C,A), needs(C,B), B != A, not possible(B).
false(C,A) :- asks(C,A), keeps(C,B), B != A, sure(B).

:- calls(C,A), not false(C,A), not possible(A).
:- recalls(C,A), not false(C,A), sure(A).
:- calls(C,A), true(C,A), not sure(A), false(D,A) : recalls(D,A).
:- recalls(C,A), true(C,A), possible(A), false(D,A) : calls(D,A).
