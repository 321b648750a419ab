% Each change follows from earlier ones and from what the update leaves alone.
justified(A) :- calls(C,A), sure(A), justified(B) : needs(C,B); not sure(B) : keeps(C,B), B != A.
:- sure(A), not justified(A).
