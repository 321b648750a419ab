#const n = 8.
row(1..n). col(1..n).
{ queen(X,Y) : col(Y) } = 1 :- row(X).
:- queen(X1,Y), queen(X2,Y), X1 != X2.
#show queen/2.
