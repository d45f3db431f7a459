"""Plans the published detectors, which all estimate from one window of samples at a time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pitchgen.errors import SpecError
from pitchgen.notes import note_name
from pitchgen.planning import chip
from pitchgen.planning.component import DetectorPlan
from pitchgen.planning.published.constants import Constant, constants_of, threshold_of
from pitchgen.planning.published.designs import DESIGNS, Design
from pitchgen.planning.published.layout import GOOD_PERIOD, WindowLayout, lay_out
from pitchgen.planning.published.pace import Pace, pace_of
from pitchgen.planning.published.reach import lowest_reached, reach_fix
from pitchgen.planning.published.refusals import problems_of
from pitchgen.planning.sampling import Sampling, sampling_at
from pitchgen.spec.model import Spec


@dataclass(frozen=True, kw_only=True)
class PublishedPlan(DetectorPlan):
    design: Design
    layout: WindowLayout
    pace: Pace
    hops_per_level_span: int
    centre_clip_q8: int
    constants: tuple[Constant, ...]

    @property
    def hop_s(self) -> float:
        return self.pace.hop_s

    @property
    def tunables(self) -> dict[str, int]:
        return {constant.name: constant.value for constant in self.constants}


def choose_rate(spec: Spec) -> int:
    """The slowest rate that resolves the highest note, since the cost grows with its square."""
    slow, middle, fast = (sampling_at(spec, nominal) for nominal in sorted(chip.PRESCALERS))
    if slow.shortest >= GOOD_PERIOD:
        return slow.nominal
    if middle.shortest >= GOOD_PERIOD or lay_out(spec, fast).decimations:
        return middle.nominal
    return fast.nominal


def plan_detector(spec: Spec, sampling: Sampling) -> PublishedPlan:
    if problems := problems_of(spec, sampling):
        raise SpecError(problems)
    design, layout = DESIGNS[spec.detector], lay_out(spec, sampling)
    pace = pace_of(spec, sampling, layout)
    return PublishedPlan(
        folders=design.folders,
        family="published",
        table_bytes=len(layout.taper_q8),
        buffer_bytes=design.buffer_bytes(layout),
        code={
            spec.detector: 1,
            "window at a lower rate": bool(layout.decimations),
            "decimation of a window": layout.decimations,
            "long window": layout.length > 255,
            "tapered window": bool(layout.taper_q8),
            "centre clipping": bool(spec.amdf.centre_clip_percent),
            "window with normalization": spec.normalization,
        },
        work=pace.work,
        facts=tuple(_facts(spec, layout, pace)),
        window=layout.window,
        ring_size=pace.ring_size,
        design=design,
        layout=layout,
        pace=pace,
        hops_per_level_span=math.ceil(layout.level_span / layout.rate / pace.hop_s),
        centre_clip_q8=round(256 * spec.amdf.centre_clip_percent / 100),
        constants=constants_of(spec, layout, pace.hop_s),
    )


def _facts(spec: Spec, layout: WindowLayout, pace: Pace) -> Iterator[tuple[str, str]]:
    lags = f"lags 0..{layout.lags - 1}" + (
        f" at {layout.rate:.0f} Hz" if layout.decimations else ""
    )
    yield "Detector", f"{spec.detector} over {lags}, threshold {threshold_of(spec):.2f}"
    estimate_ms = 1000 * pace.estimate_cycles / chip.CLOCK_HZ
    yield "Estimates", f"one every {1000 * pace.hop_s:.1f} ms, in at most {estimate_ms:.1f} ms"
    yield "Silence", f"under {4 * spec.segmentation.floor * chip.ADC_CODE_MV:.0f} mV peak to peak"
    # Losing the lowest notes is no error, since the published design does so.
    lowest = lowest_reached(spec, layout)
    if lowest and lowest > spec.range.low:
        fix = reach_fix(spec, layout)
        yield "Reach", f"no note under {note_name(lowest)} can pass the threshold. {fix}"
