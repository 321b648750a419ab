% Who works which shift. The staff and their leave are in march.lp.
day(1..28). shift(early;late;night).

{ works(N,D,S) : shift(S) } 1 :- nurse(N), day(D).

% Each shift has the nurses that it needs.
:- day(D), need(S,K), #count { N : works(N,D,S) } < K.

:- works(N,D,_), leave(N,D).
:- works(N,D,night), works(N,D+1,early).
:- works(N,_,night), not trained(N).
:- nurse(N), #count { D : works(N,D,_) } > 22.

#show works/3.
