% The changes have an order in which each is called for when its turn comes.
{ reason(C,A) : calls(C,A) } = 1 :- sure(A).
:- reason(C,A), needs(C,B), not sure(B).
#edge (B,A) : reason(C,A), needs(C,B).
#edge (A,B) : reason(C,A), keeps(C,B), sure(B), B != A.
