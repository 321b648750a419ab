ink(red;green;blue).
{ paint(N,C) : ink(C) } = 1 :- node(N).
:- edge(N,M), paint(N,C), paint(M,C).
#show paint/2.

node(1..10).
edge(N,N\5+1;N,N+5;N+5,(N+1)\5+6) :- N = 1..5.
