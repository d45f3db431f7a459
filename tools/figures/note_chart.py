"""Draws each preset's latency note by note, with its misses."""

import io
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pitchgen.evaluation.bench import SetResult
from pitchgen.evaluation.scores import NoteScore
from pitchgen.notes import note_name

COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7")
TICKS_MS = (2, 5, 15, 30, 100, 300)
MISS_ROW_MS = 520


def draw_notes(results: Mapping[str, Sequence[SetResult]]) -> bytes:
    figure = Figure(figsize=(13, 10), layout="constrained")
    *panels, key = figure.subplots(len(results) // 2 + 1, 2).flat
    for axes, (preset, sets) in zip(panels, results.items(), strict=True):
        _panel(axes, preset, sets)
    key.axis("off")
    key.text(
        0.05,
        0.5,
        "A dot is a note's latency in ms; quicker ones than 2 ms sit at 2.\n"
        "A cross at the top is a note that was not clean.\nThe dashed line is 30 ms.",
        va="center",
    )
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=80, metadata={"Software": None})
    return image.getvalue()


def _panel(axes: Axes, preset: str, sets: Sequence[SetResult]) -> None:
    scores = [(it.name, it.score) for it in sets if isinstance(it.score, NoteScore) and not it.soft]
    for row, (name, score) in enumerate(scores):
        timed = [(it.midi, it.latency_ms) for it in score.results if it.latency_ms is not None]
        clipped = [min(max(ms, TICKS_MS[0]), TICKS_MS[-1]) for _, ms in timed]
        axes.scatter([midi for midi, _ in timed], clipped, 9, COLOURS[row], label=name)
        missed = [it.midi for it in score.results if not it.clean]
        axes.scatter(missed, [MISS_ROW_MS * 1.2**row] * len(missed), 22, COLOURS[row], marker="x")
    axes.set_yscale("log")
    axes.set_ylim(1.6, 1200)
    axes.set_yticks(TICKS_MS, [str(ms) for ms in TICKS_MS])
    axes.minorticks_off()
    axes.axhline(30, color="grey", linewidth=0.6, linestyle="--")
    low, high = axes.get_xlim()
    octaves = [midi for midi in range(12, 128, 12) if low <= midi <= high]
    axes.set_xticks(octaves, [note_name(midi) for midi in octaves])
    axes.set_title(preset, loc="left", fontweight="bold")
    axes.legend(
        loc="lower right",
        bbox_to_anchor=(1, 0.98),
        ncols=4,
        fontsize=8,
        frameon=False,
        handletextpad=0,
        columnspacing=0.6,
    )
