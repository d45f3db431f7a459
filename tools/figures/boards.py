"""Measures each chip against the Uno, and writes the table that ends docs/hardware.md."""

import numpy as np

from pitchgen.evaluation.bench import Trial, run_trials
from pitchgen.evaluation.layout import lay_out
from pitchgen.evaluation.scores import NoteScore
from pitchgen.system import files
from tools.figures.pages import DOCS, plan_of, table, with_ending
from tools.players import sets_of

PAGE, MARK = DOCS / "hardware.md", "<!-- python -m tools.figures.boards writes the rest. -->\n"
BOARDS = ("uno", "leonardo", "pro-micro", "mega")  # a Micro runs the Leonardo's code
SETS = {  # development sets
    "clarinet": "vonk/clarinet",
    "alto-sax": "karoryfer_weresax",
    "violin": "vsco/violin",
    "guitar": "iowa_guitar",
    "piano": "freepats_oldfb",
}
HEADER = ("Board", "Clean", "Median latency", "Note for note", "Busiest 100 ms", "Lost samples")


def main() -> None:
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
        results = run_trials(trials, jobs=1)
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
    text = f"\n{table(HEADER, rows)}\n"
    print(text)
    files.write_atomic(PAGE, with_ending(PAGE, MARK, text))


if __name__ == "__main__":
    main()
