% Round R is spoilt unless it shows the same, costs the same and has no cycle. Each round must be spoilt.
_spoilt'(R) :- _round'(R), _shown'(T), not _shown'(R,T).
_spoilt'(R) :- _shown'(R,T), not _shown'(T).

_priority'(R,P) :- _round'(R), _cost'(P,_,_).
_priority'(R,P) :- _cost'(R,P,_,_).
_spoilt'(R) :- _priority'(R,P), 0 != #sum { W,this,T : _cost'(P,W,T), not _cost'(R,P,W,T); -W,other,T : _cost'(R,P,W,T), not _cost'(P,W,T) }.

_path'(R,U,V) :- _edge'(R,U,V).
_path'(R,U,W) :- _path'(R,U,V), _edge'(R,V,W).
_spoilt'(R) :- _path'(R,U,U).

:- _round'(R), not _spoilt'(R).
#show _shown'/1.
