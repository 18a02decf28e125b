"""Seeded runs of both sectors. FUZZ_EXAMPLES, FUZZ_SEED and FUZZ_STEPS give more of them, others, or longer ones."""

import os

import pytest

from atr.nucleo.catalogo import procesos
from tests.machines.distributor import ANNULMENT
from tests.machines.electricity import Electricity
from tests.machines.gas import Gas

RUNS, STEPS = 23, int(os.environ.get("FUZZ_STEPS", 5))
FIRST = int(os.environ.get("FUZZ_SEED", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("FUZZ_EXAMPLES", RUNS)))


@pytest.mark.parametrize("machine", [Gas, Electricity], ids=lambda machine: machine.SECTOR)
def test_the_invariants_hold_whatever_happens_in_every_process(relevo, machine):
    # One with no messages has no retailer.
    unsent = {code for code, process in procesos().items() if process.MENSAJES and process.SECTOR == machine.SECTOR}
    for seed in SEEDS:
        unsent -= machine(relevo, seed).run(STEPS)
    if len(SEEDS) < RUNS:
        return
    # Chance may have left some out. Each move that starts a process then gets short runs, until none is.
    for seed, move in enumerate([name for name in machine.moves() if getattr(machine, name).starts] * 10):
        if unsent:
            unsent -= machine(relevo, seed).run(0, opening=(move, ANNULMENT))
    assert not unsent, "no move sends these"
