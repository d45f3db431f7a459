"""Measures the published detectors on the AVR image, beside the streaming one."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from pitchgen.evaluation.bench import SetResult, bench
from pitchgen.evaluation.compare import plans_by_detector
from pitchgen.evaluation.scores import NoteScore
from pitchgen.firmware.build import build_cached
from pitchgen.notes import note_name, to_hz
from pitchgen.planning import chip
from pitchgen.planning.plan import Plan
from pitchgen.simulation.frontend.signal import Signal
from pitchgen.simulation.run import simulate
from tools.figures.pages import Figures, plan_of, table
from tools.players import sets_of

MIDDLE_C = 60
SWAMPED = (0.1, 0.8, 1.0, 0.7, 0.6, 0.4, 0.3)
PIANOS = ("iowa/piano", "splendid/piano")
PRESETS = (
    ("clarinet-classic", "iowa/clarinet"),
    *(("piano-classic", name) for name in PIANOS),
    ("violin-amdf", "iowa/violin"),
)
FINDINGS = (
    ("clarinet-classic", "iowa/clarinet", "peak.interpolation"),
    *(("piano-classic", name, "normalization") for name in PIANOS),
)
SCORES = ("Right first", "Clean", "Median ms", "p95 ms")


def scores(score: NoteScore) -> list[str]:
    shares = (f"{share:.0%}" for share in (score.right_first, score.clean))
    return [*shares, *(f"{ms:.0f}" if ms else "-" for ms in (score.median_ms, score.p95_ms))]


def swamped_cents(plan: Plan) -> float:
    """The worst error of any estimate, once the tone is steady."""
    rate = 44100
    phase = 2 * np.pi * to_hz(MIDDLE_C) * np.arange(rate // 2) / rate
    sound = sum(height * np.sin(n * phase) for n, height in enumerate(SWAMPED, 1))
    readings = simulate(plan, Signal.of_samples(sound, rate), readings=True).readings
    steady = readings[(readings["time_s"] > 0.1) & (readings["time_s"] < 0.5)]
    return float(100 * np.abs(steady["pitch_q8"] / 256 - MIDDLE_C).max())


@cache
def measure(name: str, *spec: str) -> tuple[SetResult, NoteScore]:
    plan = plan_of(*spec)
    (result,) = bench(plan, sets_of(plan.spec, [name]))
    assert isinstance(result.score, NoteScore)
    if result.faults or result.usage.lost_samples:
        raise SystemExit(f"{' '.join(spec)} on {name}: {result.faults or 'samples were lost'}")
    return result, result.score


def comparison() -> str:
    costs = ("Mean cycles", "Worst cycles", "CPU", "Flash", "Static RAM", "Middle C, cents")
    rows = []
    for plan in plans_by_detector(plan_of("clarinet").spec)[0]:
        detector, image = plan.spec.detector, build_cached(plan)
        result, score = measure("vonk/clarinet", "clarinet", f"detector={detector}")
        usage = result.usage
        rows.append(
            [
                f"`{detector}`",
                *scores(score),
                f"{usage.mean_estimate_cycles:,.0f}",
                f"{usage.worst_estimate_cycles:,}",
                f"{usage.cpu_load:.0%}",
                f"{image.flash_bytes:,}",
                f"{image.ram_bytes:,}",
                f"{swamped_cents(plan):.1f}",
            ]
        )
    return table(("Detector", *SCORES, *costs), rows)


def presets() -> str:
    rows = []
    for preset, name in PRESETS:
        result, score = measure(name, preset)
        usage = result.usage
        worst_ms = 1000 * usage.worst_estimate_cycles / chip.CLOCK_HZ
        costs = (f"{worst_ms:.1f}", f"{usage.peak_cpu_load:.0%}", str(usage.ram_untouched))
        rows.append([f"`{preset}`", name, str(len(score.results)), *scores(score), *costs])
    costs = ("Worst estimate, ms", "CPU, busiest 100 ms", "RAM untouched")
    return table(("Preset", "Set", "Notes", *SCORES, *costs), rows)


def findings() -> str:
    rows = []
    for preset, name, key in FINDINGS:
        on, off = (measure(name, preset, *more)[1] for more in ((), (f"{key}=off",)))
        counts = (
            f"{sum(it.right_first for it in score.results)} of {len(score.results)}"
            for score in (on, off)
        )
        pairs = zip(on.results, off.results, strict=True)
        lost = named(a.midi for a, b in pairs if a.right_first and not b.right_first)
        rows.append([f"`{key}`", f"`{preset}`", name, *counts, lost])
    return table(("Setting", "Preset", "Set", "On", "Off", "Lost when off"), rows)


def named(notes: Iterable[int]) -> str:
    return " ".join(note_name(note) for note in sorted(set(notes)))


def figures() -> Figures:
    yield "detectors", comparison()
    yield "published-presets", presets()
    yield "published-findings", findings()
