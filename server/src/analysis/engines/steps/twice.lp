% Some atom is defined at two steps.
_twice :- _defines(Atom,Earlier), _defines(Atom,Later), Earlier < Later.
:- not _twice.
