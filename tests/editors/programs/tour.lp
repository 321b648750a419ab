{ go(X,Y) : way(X,Y) } = 1 :- town(X).
:- go(X,Y), go(Z,Y), X < Z.
seen(Y) :- go(ayr,Y).
seen(Y) :- seen(X), go(X,Y).
:- town(X), not seen(X).
#show go/2.

way(X,Y;Y,X) :- road(X,Y).
town(X) :- way(X,_).
road(ayr,troon;ayr,largs;troon,largs;troon,perth;largs,oban).
road(oban,perth;oban,skye;skye,wick;wick,elgin;skye,elgin).
road(elgin,perth;perth,leith;leith,troon;leith,kelso;kelso,ayr).
