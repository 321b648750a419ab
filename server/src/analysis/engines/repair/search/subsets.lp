% Every proper subset of the possible changes must be refuted. By saturation (Eiter and Gottlob): the
% answer set in which all are both kept and dropped is minimal only if no subset escapes.
kept(A); dropped(A) :- possible(A).
dropped(A) :- change(A), not possible(A).
same(A) :- kept(A).
same(A) :- change(A), not possible(A).
refuted :- same(A) : change(A).

kept(A) :- refuted, possible(A).
dropped(A) :- refuted, possible(A).
:- not refuted.
