"""Measures what each view, the accompaniment and USB add to an image."""

import numpy as np

from pitchgen.evaluation.bench import Trial, run_trials
from pitchgen.evaluation.layout import lay_out
from pitchgen.evaluation.scores import NoteScore
from pitchgen.firmware.build import build_cached
from pitchgen.firmware.sizing import make_plan
from pitchgen.planning.plan import Plan
from pitchgen.spec.loader import load
from tools.figures.pages import ROOT, Figures, plan_of, table
from tools.players import sets_of

BAND = ROOT / "examples" / "ensemble.yaml"
# The clarinet preset's. At a faster one, the planner would spend spare RAM on a longer ring.
RATE = "sample_rate=9615"
ALONE = ("accompaniment=[]", "scenes=[]", "controls.footswitches=none")
PLAYER = "vonk/clarinet"  # a development set


def added(title: str, without: Plan, with_it: Plan) -> list[str]:
    before, after = build_cached(without), build_cached(with_it)
    flash, ram = after.flash_bytes - before.flash_bytes, after.ram_bytes - before.ram_bytes
    return [title, f"{flash:,}", f"{ram:,}"]


def delay_of_parts(alone: Plan, band: Plan) -> str:
    layout = lay_out(sets_of(alone.spec, [PLAYER])[0].clips())
    results = run_trials([Trial(it, PLAYER, layout) for it in (alone, band)])
    without, with_parts = (
        np.array([note.latency_ms for note in it.score.results], float)  # None is NaN
        for it in results
        if isinstance(it.score, NoteScore)
    )
    later_ms = round(float(np.nanmedian(with_parts - without)), 1) + 0
    return (
        f"On the {len(without)} notes of {PLAYER}, the example's four parts change the latency of\n"
        f"your own notes by a median of {later_ms:+.1f} ms."
    )


def figures() -> Figures:
    alone, band = (make_plan(load(BAND, overrides=(RATE, *it))) for it in (ALONE, ()))
    headless, roll = (
        plan_of("clarinet", it) for it in ("display.view=none", "display.views=[roll]")
    )
    rows = [
        added("The screen, with the roll", headless, roll),
        added(
            "The staff, beside the roll", roll, plan_of("clarinet", "display.views=[roll, staff]")
        ),
        added(
            "The tuner, beside the roll", roll, plan_of("clarinet", "display.views=[roll, tuner]")
        ),
        added("The parts, scenes and footswitches of `examples/ensemble.yaml`", alone, band),
        added(
            "USB, on a Leonardo in place of an Uno",
            headless,
            plan_of("clarinet", "display.view=none", "board=leonardo"),
        ),
    ]
    yield "options", table(("Option", "Flash, bytes", "Static RAM, bytes"), rows)
    yield "accompaniment-delay", delay_of_parts(alone, band)
