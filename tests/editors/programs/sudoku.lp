num(1..9).
{ cell(R,C,V) : num(V) } = 1 :- num(R), num(C).
cell(R,C,V) :- clue(R,C,V).
:- cell(R,C,V), cell(R,D,V), C < D.
:- cell(R,C,V), cell(Q,C,V), R < Q.
#show cell/3.

clue(1,2,4). clue(1,6,2). clue(1,9,7). clue(2,1,9). clue(2,5,6).
clue(3,3,1). clue(3,8,5). clue(4,4,8). clue(4,7,3). clue(5,2,7).
clue(5,5,1). clue(5,8,9). clue(6,3,5). clue(6,6,4). clue(7,2,2).
clue(7,7,6). clue(8,5,3). clue(8,9,1). clue(9,1,8). clue(9,4,5).
