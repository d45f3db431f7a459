"""Thresholds that a bench must meet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pitchgen.evaluation.bench import SetResult
from pitchgen.evaluation.datasets.manifest import Kind


@dataclass(frozen=True)
class Limit:
    """A bound on one figure, for each set of one kind, or of any kind."""

    figure: str  # a key of SetResult.figures()
    bound: float
    at_least: bool
    kind: Kind | None


def shortfalls(results: Sequence[SetResult], limits: Sequence[Limit] = ()) -> Iterator[str]:
    """In words, each limit that is broken. A fault or a lost sample always is one."""
    for result in results:
        yield from (f"{result.label}: {fault}" for fault in result.faults)
        if result.usage.lost_samples:
            yield f"{result.label}: {result.usage.lost_samples} samples were lost"
        for limit in limits:
            if limit.kind not in (None, result.kind):
                continue
            value, side = result.figures()[limit.figure], "under" if limit.at_least else "over"
            if value is None:
                yield f"{result.label}: no note was right, so there is no {limit.figure}"
            elif value < limit.bound if limit.at_least else value > limit.bound:
                yield f"{result.label}: {limit.figure} is {value:.4g}, {side} {limit.bound:g}"
