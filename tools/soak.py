"""Plays a preset's notes over and over without a reset, and fails if it ends worse than it began.

python tools/soak.py [--instrument clarinet] [--minutes 60]
"""

import math
import sys
from collections.abc import Sequence
from dataclasses import replace

import click

from pitchgen.cli.terminal import progress
from pitchgen.evaluation.datasets.soundfonts import soundfont_sets
from pitchgen.evaluation.layout import Layout, lay_out
from pitchgen.evaluation.scores import NoteScore, score_notes
from pitchgen.firmware.sizing import make_plan
from pitchgen.notes import Note
from pitchgen.planning.chip import RAM_RESERVE
from pitchgen.simulation.run import simulate
from pitchgen.spec.loader import load

# Each lap has its own noise and meets the hops at another phase, so a doubtful note may go either
# way.
MOST_CLEAN_DROP, MOST_MEDIAN_RISE_MS = 0.02, 1.0


def score_laps(lap: Layout, notes: Sequence[Note], laps: range) -> NoteScore:
    lap_s = lap.signal.frames / lap.signal.rate
    scores = []
    for zero_s in (number * lap_s for number in laps):
        own = [it for it in notes if 0 <= it.start_s - zero_s < lap_s]
        moved = [replace(it, start_s=it.start_s - zero_s, end_s=it.end_s - zero_s) for it in own]
        scores.append(score_notes(lap, moved))
    return NoteScore(tuple(result for score in scores for result in score.results))


@click.command()
@click.option("--instrument", default="clarinet")
@click.option("--minutes", default=60.0)
def main(instrument: str, minutes: float) -> None:
    plan = make_plan(load(instrument=instrument))
    lap = lay_out(soundfont_sets(plan.spec, kinds=["note"])[0].clips())
    laps = max(2, math.ceil(60 * minutes / lap.duration_s))
    signal = replace(
        lap.signal,
        frames=laps * lap.signal.frames,
        blocks=lambda: (block for _ in range(laps) for block in lap.signal.blocks()),
    )
    with progress("Playing") as update:
        run = simulate(plan, signal, progress=update)

    part = max(1, laps // 6)
    first, last = (score_laps(lap, run.notes, range(at, at + part)) for at in (0, laps - part))
    print(f"{instrument}, {run.end_s / 60:.0f} minutes: {run.usage.summary()}")
    print(f"First {part} of {laps} laps: {first.figures()}\nLast {part}: {last.figures()}")
    slower_ms = (last.median_ms or math.inf) - (first.median_ms or 0)
    checks = {
        "fewer notes were clean": last.clean < first.clean - MOST_CLEAN_DROP,
        "notes came later": slower_ms > MOST_MEDIAN_RISE_MS,
        "samples were lost": run.lost_samples,
        "the chip was reset": run.resets,
        "a note was left on": run.left_on,
        "the stack grew too deep": run.ram_untouched < RAM_RESERVE,
    }
    if failures := [*run.faults, *(text for text, failed in checks.items() if failed)]:
        sys.exit(f"Failed: {'; '.join(failures)}.")


if __name__ == "__main__":
    main()
