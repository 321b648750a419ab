% Nothing is left undecided, so the update is a weak repair.
sure(A) :- possible(A).
