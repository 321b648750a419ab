% The input must hit one of the cases that have no witness yet.
_reached :- _hit(C,_), _wanted(C).
:- not _reached.
