% _applies(C,A): the body of claim C about atom A holds.  _claim(C,Layer,Denies).  _above(High,Low).
% _needs(C,A,B): the body of claim C about A would hold, but for B.

{ _blocked(B) } :- _applies(C,B), _claim(C,_,0).

% A claim of a lower layer applies and has its way.
_prevails(L,A,0) :- _applies(C,A), _claim(C,L,0), _true(A).
_prevails(L,A,1) :- _applies(C,A), _claim(C,L,1), not _true(A).

% A layer that is not below the higher rule falsifies the block by deriving the atom.
_falsified(B,High) :- _applies(C,B), _claim(C,L,0), _claim(_,High,_), not _above(High,L).

% An atom is blocked only to keep a higher rule from rejecting such a claim.
_excused(B,C) :- _blocked(B), _needs(C,A,B), _claim(C,High,Denies), _above(High,Low),
                 _prevails(Low,A,1-Denies), not _falsified(B,High).
:- _blocked(B), not _excused(B,_).

#show _excused/2.
