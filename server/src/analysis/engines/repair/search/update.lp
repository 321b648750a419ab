% A group is given as:
%   change(A)    A may be made.         clause(C)   C is a ground constraint.
%   keeps(C,A)   C is violated only while A is not made.
%   needs(C,A)   C is violated only once A is made.
%   asks(C,A)    An action of C makes A, or takes it back.
% An update is a pair: the changes that are sure, and those that are possible.

{ possible(A) } :- change(A).
calls(C,A) :- asks(C,A), keeps(C,A).
recalls(C,A) :- asks(C,A), needs(C,A).

:- clause(C), sure(A) : needs(C,A); not possible(A) : keeps(C,A).

% Bounds that are known beforehand.
:- certain(A), not sure(A).
:- excluded(A), possible(A).
