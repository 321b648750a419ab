% Only an input that can leave a rule of the loop undecided is worth checking.
:- not _stuck(_).
