"""Coordinate descent on the host build: varies each key in turn, and keeps what fixes a fault."""

import os
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

from pitchgen.errors import SpecError
from pitchgen.evaluation.host_trial import HostTrial
from pitchgen.firmware.sizing import make_plan
from pitchgen.planning.plan import Plan
from pitchgen.spec.ignored import why_ignored
from pitchgen.spec.loader import with_overrides
from pitchgen.system.progress import Progress
from pitchgen.training.tuning.outcome import Outcome
from pitchgen.training.tuning.passages import Passage

# The keys that pay, by tools/compare_tuning_keys.py, the cheapest in latency first. The host
# build takes each without recompiling. Longer waits would clean lone notes, and lose quick ones.
SEARCH_SPACE: Mapping[str, Sequence[float]] = {
    "tracker.change_ms": (21, 35),
    "tracker.quiet_caution": (2, 4, 6, 8, 10),
    "response": (5, 6, 7, 8, 9, 10),
    "segmentation.floor": (5, 10, 20),
    "segmentation.rise_percent": (60, 80),
    "segmentation.hold_ms": (40, 55, 70, 85, 100),
    "consensus.confirm_ms": (40, 55, 70, 85, 100),
}
# It delays only soft attacks, so a player who still has faults gets it unless it does harm.
_PRECAUTION = "tracker.quiet_caution"


class SearchResult(NamedTuple):
    start: Outcome
    best: Outcome  # `start` itself, if no change helps within the latency allowed
    tried: int


def search(
    plan: Plan,
    passages: Sequence[Passage],
    extra_latency_ms: float,
    jobs: int | None = None,
    progress: Progress = lambda done, total: None,
    space: Mapping[str, Sequence[float]] = SEARCH_SPACE,
) -> SearchResult:
    trials = [HostTrial(plan, it.layout) for it in passages]

    def scored(candidate: Plan) -> Outcome:
        return Outcome.of(candidate, passages, (it.score(candidate.tunables) for it in trials))

    start = best = scored(plan)
    longest_ms, tried = start.wait_ms + extra_latency_ms, 1
    keys = [key for key in space if not why_ignored(key, plan.spec.detector)]
    with ThreadPoolExecutor(jobs or os.cpu_count()) as pool:
        for done, key in enumerate(keys):
            progress(done, len(keys))
            plans = list(_varied(best.plan, key, space[key]))
            tried += len(plans)
            candidates = [it for it in pool.map(scored, plans) if it.wait_ms <= longest_ms]
            fewest = min(it.faults for it in (best, *candidates))
            equals = [it for it in candidates if it.faults == fewest]
            if equals and (fewest < best.faults or (key == _PRECAUTION and best.played_faults)):
                # The first would only just mend the faults that happened to be recorded.
                best = equals[len(equals) // 2]
    return SearchResult(start, best, tried)


def _varied(plan: Plan, key: str, values: Sequence[float]) -> Iterator[Plan]:
    for value in values:
        with suppress(SpecError):  # it does not fit the chip
            yield make_plan(with_overrides(plan.spec, {key: value}))
