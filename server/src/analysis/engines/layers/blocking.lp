% _applies(C,A): the body of ruling C about atom A holds.  _ruling(C,Layer,Denies).  _above(High,Low).
% _needs(C,A,B): the body of ruling C about A would hold, but for B.

{ _blocked(B) } :- _applies(C,B), _ruling(C,_,0).

% A ruling of a lower layer applies and has its way.
_prevails(L,A,0) :- _applies(C,A), _ruling(C,L,0), _true(A).
_prevails(L,A,1) :- _applies(C,A), _ruling(C,L,1), not _true(A).

% A layer that is not below the higher rule falsifies the block by deriving the atom.
_falsified(B,High) :- _applies(C,B), _ruling(C,L,0), _ruling(_,High,_), not _above(High,L).

% An atom is blocked only to keep a higher rule from rejecting such a ruling.
_justified(B,C) :- _blocked(B), _needs(C,A,B), _ruling(C,High,Denies), _above(High,Low),
                 _prevails(Low,A,1-Denies), not _falsified(B,High).
:- _blocked(B), not _justified(B,_).

#show _justified/2.
