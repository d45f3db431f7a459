"""What each thing costs the chip. `make costs` measures it all into costs.json.

A plan counts things, and each count is multiplied by its cost: bytes for what is built in, and
cycles for what is done so many times a second. A margin is the furthest that any measured image
lay from its estimate.
"""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Literal

from pitchgen.planning.chip import CLOCK_HZ

PATH = Path(__file__).with_name("costs.json")

Counts = Mapping[str, float]
Table = Literal["flash", "ram", "stack", "cycles", "peak_cycles", "screen", "margin", "library"]


@cache
def tables() -> dict[Table, dict[str, float]]:
    stored: dict[Table, dict[str, float]] = json.loads(PATH.read_bytes())
    return stored


def cost(table: Table, thing: str) -> float:
    """Nothing for a thing that is yet to be measured, so that `make costs` can plan for it."""
    return tables()[table].get(thing, 0)


def total(table: Table, counts: Counts) -> float:
    return sum(count * cost(table, thing) for thing, count in counts.items())


def load(work: Counts, table: Table = "cycles") -> float:
    """The share of the CPU that these take, each counted for a second."""
    return total(table, work) / CLOCK_HZ
