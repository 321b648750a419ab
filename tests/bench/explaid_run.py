"""Prints the milliseconds that clingo-explaid takes to find a minimal set of an instance's facts that fails."""

import sys
import time
from pathlib import Path

import clingo
from clingexplaid.preprocessors import AssumptionPreprocessor
from clingexplaid.unsat.computer import SubsetComputer

started: float = time.perf_counter()
control = clingo.Control(["--warn=none"])
control.load(sys.argv[1])
preprocessor = AssumptionPreprocessor(control=control)
preprocessor.process(Path(sys.argv[2]).read_text())
control.ground([("base", [])])
assert SubsetComputer(control, preprocessor.assumptions).mus().assumptions
print((time.perf_counter() - started) * 1000)
