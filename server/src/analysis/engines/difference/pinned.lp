:- _listed'(T), not _shown'(T).
:- _shown'(T), not _listed'(T).
