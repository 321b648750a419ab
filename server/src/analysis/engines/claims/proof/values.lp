% Each variable of the claim has one of the values.
{ _is(X,V) : _value(V) } = 1 :- _variable(X).
