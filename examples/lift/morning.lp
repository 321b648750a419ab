floor(0..4).
start(1).
rider(p1,0,3).
rider(p2,4,2).
