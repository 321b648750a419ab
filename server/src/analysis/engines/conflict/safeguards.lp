% With some conditions switched off, the failure must occur.
:- not _hit(_,_).
#show _off/1.
