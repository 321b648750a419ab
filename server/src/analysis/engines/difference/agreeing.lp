% A switch for each term, which makes an answer set agree with the list on that one.
#external _agrees'(T) : _listed'(T). [free]
#external _agrees'(T) : _shown'(T). [free]
:- _agrees'(T), _listed'(T), not _shown'(T).
:- _agrees'(T), _shown'(T), not _listed'(T).
