"""Shifts the clock of every process that the benchmark starts, which has this folder on its PYTHONPATH."""

import os
import sys
import time

if desfase := os.environ.get("BENCH_DESFASE"):
    # time-machine would load pytest, if it found it, and add that to the start-up of each command.
    sys.modules["pytest"] = None  # type: ignore[assignment]
    import time_machine

    del sys.modules["pytest"]
    time_machine.travel(time.time() + float(desfase)).start()
