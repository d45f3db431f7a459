"""Prints what each view costs against none, as the table in docs/display.md.

python -m tools.figures.display RECORDINGS
"""

import sys
from collections.abc import Sequence

import numpy as np

from pitchgen.evaluation.datasets.selection import recorded_sets
from pitchgen.evaluation.layout import lay_out
from pitchgen.evaluation.scores import NoteScore, score
from pitchgen.firmware.sizing import make_plan
from pitchgen.notes import Note
from pitchgen.simulation.run import simulate
from pitchgen.simulation.screen import Panel, Screen
from pitchgen.spec.loader import load, with_overrides

SETS = {"clarinet": "iowa/clarinet", "piano": "iowa/piano"}
NOTES = 12  # of each, in the order that they are scored in

# Where each view shows the newest note, in landscape.
PLACES = {"roll": np.s_[12:, 16:], "staff": np.s_[12:, 136:], "tuner": np.s_[20:60, 58:102]}
DELAYS_S = np.arange(-0.002, 0.1, 0.001)  # drawing may start while the note-on is on the wire


def drawn_after_s(screen: Screen, view: str, note: Note) -> float:
    place = PLACES[view]
    frames = np.array([it[place] for it in screen.pictures(note.start_s + DELAYS_S)])
    if view == "roll":  # which never stops changing, but only an onset's mark is white
        white = (frames == 255).all(axis=3)
        return float(DELAYS_S[np.flatnonzero((white & ~white[0]).sum(axis=(1, 2)) >= 5)[0]])
    unfinished = np.flatnonzero((frames != frames[-1]).any(axis=(1, 2, 3)))
    return float(DELAYS_S[unfinished.max(initial=0) + 1])


def alone(notes: Sequence[Note]) -> list[Note]:
    """Those with no other note-on near enough to be taken for them."""
    return [a for a in notes if sum(abs(a.start_s - b.start_s) < 0.11 for b in notes) == 1]


def main(folder: str) -> None:
    print("| Preset | View | Latency | CPU | Lost samples | Untouched RAM | Drawn |")
    print("|---|---|---|---|---|---|---|")
    for preset, name in SETS.items():
        spec = load(instrument=preset)
        layout = lay_out(recorded_sets(spec, folder, [name])[0].clips()[:NOTES])
        for view in ("none", *PLACES):
            parts = [Panel(film=True)] if view in PLACES else []
            plan = make_plan(with_overrides(spec, {"display.view": view}))
            run = simulate(plan, layout.signal, peripherals=parts)
            scored = score(layout, run.notes)
            assert isinstance(scored, NoteScore)
            screens, notes = [run.result(panel) for panel in parts], alone(run.notes)
            drawn = "".join(
                f"{1000 * max(drawn_after_s(screen, view, note) for note in notes):.0f} ms"
                for screen in screens
            )
            print(
                f"| {preset} | {view} | {scored.median_ms:.1f} ms | {run.cpu_load:.1%} "
                f"| {run.lost_samples} | {run.ram_untouched} B | {drawn} |",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1])
