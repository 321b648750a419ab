% The answer set of one program is none of the other.
_differs :- _lost(_).
_differs :- _gained(_).
_differs :- _spoilt(0).
:- not _differs.
#show _lost/1.
#show _gained/1.
