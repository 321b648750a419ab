% Statement P derives an atom, and statement N its strong negation.
_fails(clash(P,N)) :- _asserts(P,A), _denies(N,A).

% After an edit, only what failed before may fail.
:- _restricted, _fails(K), not _allowed(K).

:~ _fails(K). [1,K]
#show _fails/1.
