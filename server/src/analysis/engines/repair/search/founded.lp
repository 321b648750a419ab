% Each change is called for once all the others are made.
founded(A) :- calls(C,A), sure(B) : needs(C,B); not sure(B) : keeps(C,B), B != A.
:- sure(A), not founded(A).
