talk(keynote;panel;demo). room(east;west;north).
clash(panel,demo). large(keynote). small(north).

% Each talk is held in one room.
{ held(T,R) : room(R) } = 1 :- talk(T).
:- clash(A,B), held(A,R), held(B,R).
:- held(T,R), large(T), small(R).

%@ never held(keynote,north).
#show held/2.
