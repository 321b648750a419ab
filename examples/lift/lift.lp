% A lift takes each passenger to their floor. The instance has `floor/1`, `start/1` and `rider/3`.
#include <incmode>.

at(F,0) :- start(F).

#program step(t).
{ go(F,t) : floor(F) } = 1.
:- go(F,t), at(G,t-1), |F-G| != 1.
at(F,t) :- go(F,t).

#program check(t).
aboard(P,t) :- rider(P,From,_), at(From,t).
aboard(P,t) :- aboard(P,t-1).
served(P,t) :- rider(P,_,To), aboard(P,t), at(To,t).
served(P,t) :- served(P,t-1).
:- query(t), rider(P,_,_), not served(P,t).

#show go/2.
