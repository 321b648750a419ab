% Grounding this never ends, which the text does not show. So the analysis lasts until it is cancelled or meets a limit.
count(0).
count(X+1) :- count(X), X != -1.
:- count(X), X < 0.
