% The sure changes are the least fixpoint of the approximator's lower half: each is called for,
% and no constraint could take it back.
lower(A) :- calls(C,A), possible(A), lower(B) : needs(C,B); not possible(B) : keeps(C,B), B != A;
            silent(D,A) : recalls(D,A).
silent(C,A) :- recalls(C,A), needs(C,B), B != A, not possible(B).
silent(C,A) :- recalls(C,A), keeps(C,B), lower(B).
:- sure(A), not lower(A).

% The possible ones are the least fixpoint of its upper half, above the sure ones.
upper(A) :- sure(A).
upper(A) :- calls(C,A), upper(B) : needs(C,B); not sure(B) : keeps(C,B).
:- possible(A), not upper(A).
