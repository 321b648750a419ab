% No name here begins with `_`: clingo leaves such atoms out of a projection.
{ tried(0..N) } = 1 :- updates(N).
#show tried/1.
#show fails/2.
