% A subset is refuted by any constraint that it violates.
refuted :- clause(C), kept(A) : needs(C,A); dropped(A) : keeps(C,A).
