% `_item(Tuple,Side,Key)` holds for each item that is counted. With `_sides(1)`, two items of one element must share a
% tuple; with `_sides(2)`, an item of each of two elements.
{ _shared(T) } :- _item(T,_,_).
:- #count { T : _shared(T) } != 1.
:- _shared(T), _sides(1), #count { K : _item(T,1,K) } < 2.
:- _shared(T), _sides(2), S = 1..2, not _item(T,S,_).
#show _twin(S,K) : _shared(T), _item(T,S,K).
