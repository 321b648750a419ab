"""Prints the milliseconds that clingo's own command takes to find and print a number of answer sets."""

import os
import sys
import time

from clingo.application import clingo_main
from clingo.__main__ import PyClingoApplication

result: int = os.dup(1)
os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
started: float = time.perf_counter()
clingo_main(PyClingoApplication(), ["--warn=none", sys.argv[1], f"--models={sys.argv[2]}"])
os.write(result, f"{(time.perf_counter() - started) * 1000}\n".encode())
