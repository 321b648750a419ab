% Each value is one of the constants, or lies between two of them.
{ _place(V,0..L) } = 1 :- _value(V), _last_place(L).
:- _place(V,P), _place(V+1,Q), Q < P.
:- _place(V,P), _place(V+1,P), _rank(_,P).
