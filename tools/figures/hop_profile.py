"""Where a hop's cycles go, from samples of the AVR image's program counter."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from elftools.elf.elffile import ELFFile

from pitchgen.evaluation.layout import Layout
from pitchgen.firmware.build import build_cached
from pitchgen.planning.bands import HOPS_PER_SECOND
from pitchgen.planning.plan import Plan
from pitchgen.simulation.peripheral import Argument, Event
from pitchgen.simulation.run import simulate

# The first that matches a function's name. What is inlined counts for its caller.
STAGES = {
    "The ADC's interrupt": "__vector_21",
    "The high-pass": "^convert",
    "Products and difference functions": "update_differences",
    "Troughs": "trough|interpolate|refine|parabola|ratio_q8|udivmod",
    "The tracker and its network": r"tracker|\dtrackE",
    "Decimation, the choice of band, and MIDI": "",
}
SCREEN = "The screen and the controls"
_WORK_ENDS = 2  # as in board/probe.h


class _Profiler:
    def arguments(self, plan: Plan, scratch: Path) -> Iterable[Argument]:
        return [("profile", 1)]

    def collect(self, plan: Plan, events: Sequence[Event], scratch: Path) -> list[list[int]]:
        return [list(map(int, it.text.split())) for it in events if it.kind == "spent"]


def cycles_by_function(plan: Plan, layout: Layout) -> Counter[tuple[str, str]]:
    """The mean for a hop, by stage and function."""
    with build_cached(plan).elf.open("rb") as file:
        symbols = ELFFile(file).get_section_by_name(".symtab").iter_symbols()  # type: ignore[union-attr]
        named = sorted(
            (it["st_value"], it.name)
            for it in symbols
            if it["st_info"]["type"] == "STT_FUNC" or it["st_info"]["bind"] == "STB_GLOBAL"
            if isinstance(it["st_shndx"], int)
        )
    profiler = _Profiler()
    run = simulate(plan, layout.signal, peripherals=[profiler], tail_s=0)
    spent: Counter[tuple[str, str]] = Counter()
    for address, mark, cycles in run.result(profiler):
        _, name = named[bisect_right(named, (address, "~")) - 1]
        stage = next(stage for stage, pattern in STAGES.items() if re.search(pattern, name))
        idle = mark == _WORK_ENDS and name != "__vector_21"
        spent[SCREEN if idle else stage, name] += round(cycles / run.end_s / HOPS_PER_SECOND * 100)
    return Counter({key: round(hundredths / 100) for key, hundredths in spent.items()})


def cycles_by_stage(plan: Plan, layout: Layout) -> Counter[str]:
    stages: Counter[str] = Counter()
    for (stage, _), cycles in cycles_by_function(plan, layout).items():
        stages[stage] += cycles
    return stages
