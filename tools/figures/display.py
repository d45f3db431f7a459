"""Measures what each view costs against none, and how soon it shows a note."""

from collections.abc import Iterator, Sequence

import numpy as np

from pitchgen.evaluation.layout import lay_out
from pitchgen.evaluation.scores import NoteScore, score
from pitchgen.notes import Note
from pitchgen.simulation.run import simulate
from pitchgen.simulation.screen import Panel, Screen
from tools.figures.pages import Figures, plan_of, table
from tools.players import sets_of

SETS = {"clarinet": "vonk/clarinet", "piano": "freepats_oldfb"}  # development sets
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


def rows(preset: str) -> Iterator[list[str]]:
    layout = lay_out(sets_of(plan_of(preset).spec, [SETS[preset]])[0].clips()[:NOTES])
    for view in ("none", *PLACES):
        panels = [Panel(film=True)] if view in PLACES else []
        run = simulate(plan_of(preset, f"display.view={view}"), layout.signal, peripherals=panels)
        scored = score(layout, run.notes)
        assert isinstance(scored, NoteScore)
        delays_s = [
            drawn_after_s(run.result(panel), view, note)
            for panel in panels
            for note in alone(run.notes)
        ]
        yield [
            f"`{preset}`",
            f"`{view}`",
            f"{scored.median_ms:.1f} ms",
            f"{run.cpu_load:.1%}",
            str(run.lost_samples),
            f"{1000 * max(delays_s):.0f} ms" if delays_s else "",
        ]


def figures() -> Figures:
    header = ("Preset", "View", "Median latency", "CPU", "Lost samples", "Drawn within")
    yield "views", table(header, (row for preset in SETS for row in rows(preset)))
