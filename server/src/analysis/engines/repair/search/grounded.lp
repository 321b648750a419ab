% A subset is refuted by a constraint that may be violated in it and calls for a change that it dropped.
unmade(A) :- dropped(A).
unmade(A) :- change(A), not sure(A).
refuted :- calls(C,A), possible(A), dropped(A), kept(B) : needs(C,B); unmade(B) : keeps(C,B).
