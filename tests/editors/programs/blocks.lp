block(a;b;c). place(table). place(B) :- block(B). time(1..3).
on(a,table,0). on(b,table,0). on(c,a,0).

{ move(B,P,T) : block(B), place(P), B != P } = 1 :- time(T).
:- move(B,_,T), on(_,B,T-1).
:- move(_,P,T), on(_,P,T-1), block(P).
on(B,P,T) :- move(B,P,T).
on(B,P,T) :- on(B,P,T-1), not move(B,_,T), time(T).

:- not on(a,b,3).
:- not on(b,c,3).
#show on/3.
#show move/3.
