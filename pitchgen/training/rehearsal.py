"""Runs takes through the firmware's own C++: the bands once, and then the tracker in each round.

templates/host/offers.cpp reads lists, each a 32-bit count and that many items: a seed, the model,
and for each take its Estimates, its Cues and its Stakes. It writes a row for each offer.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pitchgen.hosting.host import compile_for_host, pipe_through
from pitchgen.planning.network import Model, feature_names
from pitchgen.planning.plan import Plan
from pitchgen.training.surroundings import Surroundings
from pitchgen.training.takes import HOPS, Lesson, make_take

# The features, whether the offer was right, and 128 + 8 log2 of its weight.
Rows = NDArray[np.uint8]

_BANDS = ("dsp/", "detectors/streaming/")
_TRACKER = ("dsp/", "tracker/", "detectors/streaming/config.h", "detectors/streaming/estimate.h")

# Not the planner's, so that those can be chosen for a finished model and leave it as it is.
_SETTINGS = {
    "kFirstOddsQ4": 48,
    "kBoldestQ4": 0,
    "kWariestQ4": 0,
    "kLaterOddsQ4": 48,
    "kMostGainQ4": 0,
    "kSinkQ6": 12,
    "kMostSunkQ8": 160,
    "kRings": 1,
    "kRingingQ4": 0,
    "kPullOffQ8": 0,
    "kFadingHops": 0,
    "kSteadyHops": 255,
    "kOverlapHops": 0,
    "kSlidingQ8": 0,
    "kSlowNotes": 0,
    "kTalkerLevels": 255,
}


@dataclass(frozen=True)
class Rehearsal:
    """Some takes of one lesson, as the bands heard them."""

    tracker: Path
    takes: bytes = field(repr=False)

    @classmethod
    def of(
        cls, lesson: Lesson, around: Surroundings, seeds: Sequence[Sequence[int]]
    ) -> "Rehearsal":
        """A take for each seed."""
        plan = lesson.plan
        takes = [make_take(lesson, around, np.random.default_rng(seed)) for seed in seeds]
        bands = compile_for_host(
            plan, "estimates", _BANDS, without="detectors/streaming/detector.cpp"
        )
        heard = pipe_through(bands, b"".join(it.codes.tobytes() for it in takes))
        estimates = np.frombuffer(heard, np.uint8).reshape(len(takes), HOPS, -1)
        hops_per_s = HOPS * plan.sample_rate / lesson.length
        lists = []
        for hops, take in zip(estimates, takes, strict=True):
            cues = np.reshape(take.cues, (-1, 4)) * (hops_per_s, hops_per_s, hops_per_s, 1)
            lists += [_list(hops), _list(cues.astype("<f4")), _list(np.array([take.stakes], "<f4"))]
        return cls(tracker_program(plan), b"".join(lists))

    def offers(self, model: Model | None, seed: int) -> Rows:
        """What the tracker weighs when it follows `model`, or else the right answers."""
        head = _list(np.array([seed], "<u4")) + _list(
            np.array(model.flat() if model else [], "<i2")
        )
        rows = np.frombuffer(pipe_through(self.tracker, head + self.takes, _SETTINGS), np.uint8)
        return rows.reshape(-1, len(feature_names()) + 2)


def tracker_program(plan: Plan) -> Path:
    return compile_for_host(plan, "offers", _TRACKER, without="tracker/model.cpp")


def _list(items: NDArray[np.generic]) -> bytes:
    return len(items).to_bytes(4, "little") + items.tobytes()
