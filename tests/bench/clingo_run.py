"""Prints the milliseconds that clingo takes for a file. With `--ground` after it, nothing is solved."""

import sys
import time

import clingo

started: float = time.perf_counter()
control = clingo.Control(["--warn=none"])
control.load(sys.argv[1])
control.ground([("base", [])])
if "--ground" not in sys.argv:
    control.solve()
print((time.perf_counter() - started) * 1000)
