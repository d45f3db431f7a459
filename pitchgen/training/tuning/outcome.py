"""How one spec did on some of a player's notes, and when that is better than another."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pitchgen.evaluation.scores import NoteResult, NoteScore, Score
from pitchgen.planning.plan import Plan
from pitchgen.training.tuning.passages import VERSIONS, Passage

_TRUER_CENTS = 4


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    normal: NoteScore
    soft: NoteScore
    slowed: NoteScore
    off_cents: float | None = None  # the median distance of the notes from this spec's scale
    healthy: bool = True  # no sample lost, and no fault in the firmware

    @classmethod
    def of(cls, plan: Plan, passages: Sequence[Passage], scores: Iterable[Score]) -> "Outcome":
        results: dict[str, list[NoteResult]] = {version: [] for version in VERSIONS}
        for passage, score in zip(passages, scores, strict=True):
            assert isinstance(score, NoteScore)
            results[passage.version] += (
                replace(it, released=it.released or passage.joined) for it in score.results
            )
        normal, soft, slowed = (NoteScore(tuple(it)) for it in results.values())
        return cls(plan, normal, soft, slowed)

    @property
    def faults(self) -> int:
        return sum(not it.clean for it in self._results)

    @property
    def played_faults(self) -> int:
        return sum(not it.clean for it in self.normal.results + self.soft.results)

    @property
    def false_notes(self) -> int:
        """Note-ons beyond the one right one for each note."""
        return sum(len(it.heard) - any(n.midi == it.midi for n in it.heard) for it in self._results)

    @property
    def wait_ms(self) -> float:
        """The median latency of the first note-on, right or wrong: a bad spec has a speed too."""
        waits_s = [it.heard[0].start_s for it in self.normal.results if it.heard]
        return 1000 * float(np.median(waits_s or np.inf))

    @property
    def _results(self) -> tuple[NoteResult, ...]:
        return self.normal.results + self.soft.results + self.slowed.results

    def beats(self, other: "Outcome") -> bool:
        if other.healthy and not self.healthy:
            return False
        if (self.faults, self.false_notes) != (other.faults, other.false_notes):
            fewer = (self.faults, self.false_notes) < (other.faults, other.false_notes)
            return fewer and self.normal.clean >= other.normal.clean
        return (self.off_cents or 0) + _TRUER_CENTS <= (other.off_cents or 0)

    def summary(self) -> dict[str, object]:
        def figures(score: NoteScore) -> dict[str, object]:
            misses = [{"clip": it.name, "fault": it.fault} for it in score.results if it.fault]
            rounded = {key: value and round(value, 4) for key, value in score.figures().items()}
            return {**rounded, "faults": len(misses), "misses": misses}

        off_cents = self.off_cents and round(self.off_cents, 1)
        versions = {"soft": figures(self.soft), "slowed": figures(self.slowed)}
        return {**figures(self.normal), **versions, "off_cents": off_cents}
