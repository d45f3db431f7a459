"""The page for a bench: `bench --report`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pitchgen.evaluation.bench import SetResult
from pitchgen.evaluation.report.page import write_page
from pitchgen.evaluation.scores import NoteScore, PhraseScore, Score
from pitchgen.notes import note_name
from pitchgen.planning.plan import Plan

MarkKind = Literal["clean", "unclean", "wrong", "missed"]


@dataclass(frozen=True)
class Mark:
    """One note that was played, or one too many that was sent."""

    midi: int
    outcome: MarkKind
    latency_ms: float | None
    label: str


@dataclass(frozen=True)
class Chart:
    """Latency over pitch. Notes that have none are stacked above the plot, where they stand out."""

    low: int
    high: int
    top_ms: int
    timed: tuple[Mark, ...]
    failed: dict[int, list[Mark]]  # by pitch


def write_bench_report(
    path: Path, runs: Sequence[tuple[Plan, Sequence[SetResult]]], conditions: str = ""
) -> None:
    """One plan's results, or several plans' to compare. All charts share their scales."""
    marks = [[list(_marks(result.score)) for result in results] for _, results in runs]
    every = [mark for of_plan in marks for of_set in of_plan for mark in of_set]
    pitches = [mark.midi for mark in every]
    pitches += [end for plan, _ in runs for end in (plan.spec.range.low, plan.spec.range.high)]
    top_ms = _top_ms([mark.latency_ms for mark in every if mark.latency_ms is not None])

    def chart(of_set: Sequence[Mark]) -> Chart | None:
        failed: dict[int, list[Mark]] = {}
        for mark in of_set:
            if mark.latency_ms is None:
                failed.setdefault(mark.midi, []).append(mark)
        timed = tuple(mark for mark in of_set if mark.latency_ms is not None)
        return Chart(min(pitches), max(pitches), top_ms, timed, failed) if of_set else None

    sections = [
        (plan, result, chart(of_set))
        for (plan, results), of_plan in zip(runs, marks, strict=True)
        for result, of_set in zip(results, of_plan, strict=True)
    ]
    write_page(
        path,
        "bench.html.j2",
        plan=runs[0][0],
        comparing=len(runs) > 1,
        sections=sections,
        conditions=conditions,
    )


def _marks(score: Score) -> Iterator[Mark]:
    if isinstance(score, NoteScore):
        for note in score.results:
            outcome: MarkKind = "wrong" if note.heard else "missed"
            if note.right_first:
                outcome = "clean" if note.clean else "unclean"
            label = f"{note.name}: {note.fault or note_name(note.midi)}"
            yield Mark(note.midi, outcome, note.latency_ms, label)
    elif isinstance(score, PhraseScore):
        for phrase in score.results:
            for played, heard in phrase.matched:
                label = f"{phrase.name}: {note_name(heard.midi)} at {played.start_s:.2f} s"
                yield Mark(heard.midi, "clean", 1000 * (heard.start_s - played.start_s), label)
            for played in phrase.missed:
                label = f"{phrase.name}: missed at {played.start_s:.2f} s"
                yield Mark(round(played.midi), "missed", None, label)
            for heard in phrase.extra:
                label = f"{phrase.name}: extra at {heard.start_s:.2f} s"
                yield Mark(heard.midi, "wrong", None, label)


def _top_ms(latencies: Sequence[float]) -> int:
    """A round height that holds all but the slowest few, which are drawn at its edge."""
    most = sorted(latencies)[math.ceil(0.9 * len(latencies)) - 1] if latencies else 0
    return next((top for top in (20, 40, 60, 80, 120, 160, 200, 400) if top >= most), 1000)
