"""Measures each chip against the Uno."""

import numpy as np

from pitchgen.evaluation.bench import Trial, run_trials
from pitchgen.evaluation.layout import lay_out
from pitchgen.evaluation.scores import NoteScore
from tools.figures.pages import Figures, plan_of, table
from tools.players import sets_of

BOARDS = ("uno", "leonardo", "pro-micro", "mega")  # a Micro runs the Leonardo's code
SETS = {  # development sets
    "clarinet": "vonk/clarinet",
    "alto-sax": "karoryfer_weresax",
    "violin": "vsco/violin",
    "guitar": "iowa_guitar",
    "piano": "freepats_oldfb",
}
HEADER = ("Board", "Clean", "Median latency", "Note for note", "Busiest 100 ms", "Lost samples")


def figures() -> Figures:
    layouts = {}
    for preset, name in SETS.items():
        sets = [it for it in sets_of(plan_of(preset).spec, [name]) if it.kind == "note"]
        layouts[preset] = lay_out(sets[0].clips())
    rows, unos = [], None
    for board in BOARDS:
        trials = [
            Trial(plan_of(preset, f"board={board}"), preset, layout)
            for preset, layout in layouts.items()
        ]
        results = run_trials(trials)
        if faults := [fault for it in results for fault in it.faults]:
            raise SystemExit(f"On the {board}: {'; '.join(faults)}")
        scores = [it.score for it in results if isinstance(it.score, NoteScore)]
        whole = NoteScore(tuple(note for score in scores for note in score.results))
        latencies = np.array([it.latency_ms for it in whole.results], float)  # None is NaN
        unos = latencies if unos is None else unos
        rows.append(
            (
                f"`{board}`",
                f"{whole.clean:.1%} of {len(whole.results)}",
                f"{whole.median_ms:.1f} ms",
                f"{np.nanmedian(latencies - unos):+.1f} ms",
                f"{np.max([it.usage.peak_cpu_load for it in results]):.0%}",
                str(sum(it.usage.lost_samples for it in results)),
            )
        )
    yield "boards", table(HEADER, rows)
