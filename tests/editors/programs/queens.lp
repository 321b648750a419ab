#const n = 8.
row(1..n). col(1..n).
{ queen(X,Y) : col(Y) } = 1 :- row(X).
:- queen(X1,Y), queen(X2,Y).
:- queen(X1,Y1), queen(X2,Y2), X1 < X2, |X1-X2| = |Y1-Y2|.
#show queen/2.
