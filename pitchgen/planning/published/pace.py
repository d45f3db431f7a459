"""How often a window can be worked on."""

import math
from dataclasses import dataclass, field

from pitchgen.boards import BOARDS
from pitchgen.planning import chip, costs
from pitchgen.planning.costs import Counts
from pitchgen.planning.published.designs import work_of_a_window
from pitchgen.planning.published.layout import WindowLayout
from pitchgen.planning.sampling import Sampling
from pitchgen.planning.signal import sampling_work
from pitchgen.spec.model import Spec

_SHORTEST_HOP_S = 0.005
# Left for the screen and MIDI whether they are used or not, so that they never change the notes.
_OTHERS_LOAD, _OTHERS_S_A_HOP = 0.05, 0.001
_RING_SIZES = {9615: 64, 19231: 128, 38462: 256}  # 6.7 ms, where a slice takes under 2


@dataclass(frozen=True)
class Pace:
    estimate_cycles: int  # at most
    blocks_per_hop: int
    hop_s: float
    work: Counts = field(hash=False)
    ring_size: int


def pace_of(spec: Spec, sampling: Sampling, layout: WindowLayout) -> Pace:
    """The shortest hop that leaves the CPU time for the longest estimate."""
    window, block_s = work_of_a_window(spec, layout), layout.block / sampling.rate
    cycles = round(costs.total("cycles", window))
    gathering = {
        "window: sample gathered": sampling.rate,
        "window: sample decimated": sampling.rate * bool(layout.decimations),
    }
    taken = costs.load({**sampling_work(sampling, BOARDS["uno"].chip), **gathering})
    busy_s, left = (
        cycles / chip.CLOCK_HZ + _OTHERS_S_A_HOP,
        chip.MAX_CPU_LOAD - _OTHERS_LOAD - taken,
    )
    blocks = math.ceil(max(busy_s / left, _SHORTEST_HOP_S) / block_s)
    hop_s = blocks * block_s
    work = gathering | {thing: count / hop_s for thing, count in window.items()}
    return Pace(cycles, blocks, hop_s, work, _RING_SIZES[sampling.nominal])
