"""Runs sound through the firmware's own C++: the bands once, and then the tracker for each model.

templates/host/rollout.cpp reads lists, each a 32-bit count and that many items: a seed, the model,
and for each take its Estimates, Labels and SampleWeights, and whether a reset follows. It writes a
row for each candidate. With no weights, it writes each hop's note and whether that starts.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from pitchgen.evaluation.host_trial import LEAD_S
from pitchgen.evaluation.layout import Layout
from pitchgen.evaluation.scores import Score, score
from pitchgen.network.features import FEATURES
from pitchgen.network.model import USUAL_THRESHOLDS, Model
from pitchgen.notes import Note
from pitchgen.planning.bands import hop_of
from pitchgen.planning.plan import Plan
from pitchgen.planning.tracker import constants_of
from pitchgen.simulation.frontend.signal import signal_codes
from pitchgen.simulation.host import compile_for_host, pipe_through
from pitchgen.training.takes import HOPS, TrainingTake

# The features, whether the candidate was right, and 128 + 8 log2 of its weight.
Rows = NDArray[np.uint8]

_BANDS = ("dsp/", "detectors/streaming/")
_TRACKER = ("dsp/", "tracker/", "detectors/streaming/config.h", "detectors/streaming/estimate.h")
_CHIP_S = 0.003  # that the chip's work and the wire add to a note


class HostTracker:
    """A plan's bands and tracker, built for this machine."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.hop_s = plan, hop_of(plan.sampling) / plan.sample_rate
        self._bands = compile_for_host(
            plan, "estimates", _BANDS, without="detectors/streaming/detector.cpp"
        )
        self._tracker = compile_for_host(plan, "rollout", _TRACKER, without="tracker/model.cpp")

    def estimates(self, codes: NDArray[np.uint16]) -> NDArray[np.uint8]:
        heard = np.frombuffer(pipe_through(self._bands, codes.tobytes()), np.uint8)
        return heard.reshape(len(codes) // hop_of(self.plan.sampling), -1)

    def track(self, takes: bytes, model: Model | None, seed: int = 0) -> NDArray[np.uint8]:
        head = _list([seed], "<u4") + _list(list(model.table()) if model else [])
        settings = constants_of(self.plan.spec, model.thresholds if model else USUAL_THRESHOLDS)
        tunables = {it.name: it.value for it in settings}
        return np.frombuffer(pipe_through(self._tracker, head + takes, tunables), np.uint8)


@dataclass(frozen=True)
class Rollout:
    """Some takes, as the bands heard them one after another."""

    tracker: HostTracker
    takes: bytes = field(repr=False)

    @classmethod
    def of(cls, tracker: HostTracker, takes: Sequence[TrainingTake]) -> "Rollout":
        estimates = tracker.estimates(np.concatenate([it.codes for it in takes]))
        lists = []
        for hops, take in zip(estimates.reshape(len(takes), HOPS, -1), takes, strict=True):
            labels = np.reshape(take.labels, (-1, 4)) / (
                tracker.hop_s,
                tracker.hop_s,
                tracker.hop_s,
                1,
            )
            lists += [_list(hops), _list(labels, "<f4"), _list([take.sample_weights], "<f4")]
            lists.append(_list([take.last]))
        return cls(tracker, b"".join(lists))

    def candidates(self, model: Model | None, seed: int) -> Rows:
        """What the tracker weighs when it follows `model`, or else the right answers."""
        return self.tracker.track(self.takes, model, seed).reshape(-1, len(FEATURES) + 2)


@dataclass(frozen=True)
class ValidationSet:
    """A set that is not trained on, to be scored as `bench` would score it."""

    tracker: HostTracker
    layout: Layout
    take: bytes = field(repr=False)

    @classmethod
    def of(cls, tracker: HostTracker, layout: Layout) -> "ValidationSet":
        codes = signal_codes(layout.signal, tracker.plan, lead_s=LEAD_S, tail_s=0.01)
        return cls(tracker, layout, _list(tracker.estimates(codes)) + 2 * _list([]) + _list([True]))

    def score(self, model: Model) -> Score:
        keys, onsets = self.tracker.track(self.take, model).reshape(-1, 2).T
        edges = [*np.flatnonzero(onsets | np.diff(keys, prepend=0)).tolist(), len(keys)]
        hop_s = self.tracker.hop_s
        lag_s = hop_s + _CHIP_S - LEAD_S
        notes = [
            Note(first * hop_s + lag_s, last * hop_s + lag_s, int(keys[first]))
            for first, last in pairwise(edges)
            if keys[first]
        ]
        return score(self.layout, notes)


def _list(items: ArrayLike, kind: DTypeLike = np.uint8) -> bytes:
    array = np.asarray(items, kind)
    return len(array).to_bytes(4, "little") + array.tobytes()
