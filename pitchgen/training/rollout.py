"""Runs sound through the firmware's own C++: the bands once, and then the tracker for each model.

templates/host/rollout.cpp reads lists, each a 32-bit count and that many items: a seed, the model,
and for each take its Estimates, Labels and SampleWeights, and whether a reset follows. It writes a
row for each candidate. With no weights, it writes each hop's note and whether that starts.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from pitchgen.evaluation.host_trial import LEAD_S
from pitchgen.network.features import FEATURES
from pitchgen.network.model import Model, Thresholds
from pitchgen.notes import Note
from pitchgen.planning.bands import hop_of
from pitchgen.planning.plan import Plan
from pitchgen.planning.streaming import StreamingPlan
from pitchgen.planning.tracker import constants_of, with_model
from pitchgen.simulation.frontend.signal import Signal, signal_codes
from pitchgen.simulation.host import compile_for_host, pipe_through
from pitchgen.training.takes import HOPS, TrainingTake

# The features, whether the candidate was right, and 128 + 8 log2 of its weight.
Rows = NDArray[np.uint8]

_BANDS = ("dsp/", "detectors/streaming/")
_TRACKER = ("dsp/", "tracker/", "detectors/streaming/config.h", "detectors/streaming/estimate.h")
_CHIP_S = 0.003  # that the chip's work and the wire add to a note
_BLANK = Model(())


# An octave's, a band's and the least share, as in Thresholds. A model is trained on them all.
Margins = tuple[int, int | None, int]
MARGINS: tuple[Margins, ...] = ((16, 14, 12), (12, 10, 10), (12, 5, 10), (9, 7, 7), (6, 4, 5))


def margins_of(thresholds: Thresholds) -> Margins:
    return thresholds.octave_margin, thresholds.band_margin, thresholds.least_share


def with_margins(thresholds: Thresholds, margins: Margins) -> Thresholds:
    names = ("octave_margin", "band_margin", "least_share")
    return thresholds.model_copy(update=dict(zip(names, margins, strict=True)))


class HostTracker:
    """A plan's bands and tracker, built for this machine. They take any model and thresholds."""

    def __init__(self, plan: Plan) -> None:
        assert isinstance(plan.detector, StreamingPlan)
        self.plan, self.hop_s = plan, hop_of(plan.sampling) / plan.sample_rate
        # So that the programs in the cache outlast a change of model.
        blank = replace(
            plan, detector=replace(plan.detector, tracker=with_model(plan.spec, _BLANK))
        )
        self._bands = compile_for_host(
            blank, "estimates", _BANDS, without="detectors/streaming/detector.cpp"
        )
        self._tracker = compile_for_host(blank, "rollout", _TRACKER, without="tracker/model.cpp")

    def estimates(self, codes: NDArray[np.uint16], margins: Margins) -> NDArray[np.uint8]:
        model = replace(_BLANK, thresholds=with_margins(Thresholds(), margins))
        tunables = {it.name: it.value for it in with_model(self.plan.spec, model).margins}
        heard = np.frombuffer(pipe_through(self._bands, codes.tobytes(), tunables), np.uint8)
        return heard.reshape(len(codes) // hop_of(self.plan.sampling), -1)

    def track(self, takes: bytes, model: Model | None, seed: int = 0) -> NDArray[np.uint8]:
        head = _list([seed], "<u4") + _list(list(model.table()) if model else [])
        constants = constants_of(self.plan.spec, (model or _BLANK).thresholds)
        tunables = {it.name: it.value for it in constants}
        return np.frombuffer(pipe_through(self._tracker, head + takes, tunables), np.uint8)


@dataclass(frozen=True)
class Rollout:
    """Some takes, as the bands heard them one after another."""

    tracker: HostTracker
    takes: bytes = field(repr=False)

    @classmethod
    def of(cls, tracker: HostTracker, takes: Sequence[TrainingTake], margins: Margins) -> "Rollout":
        estimates = tracker.estimates(np.concatenate([it.codes for it in takes]), margins)
        lists = []
        for hops, take in zip(estimates.reshape(len(takes), HOPS, -1), takes, strict=True):
            labels = np.reshape(take.labels, (-1, 4)) / (*[tracker.hop_s] * 3, 1)
            lists += [_list(hops), _list(labels, "<f4"), _list([take.sample_weights], "<f4")]
            lists.append(_list([take.last]))
        return cls(tracker, b"".join(lists))

    def candidates(self, model: Model | None, seed: int) -> Rows:
        """What the tracker weighs when it follows `model`, or else the right answers."""
        return self.tracker.track(self.takes, model, seed).reshape(-1, len(FEATURES) + 2)


class Validation:
    """Signals that are not trained on, each played from a reset, as the bands heard them."""

    def __init__(
        self, tracker: HostTracker, signals: Iterable[Signal], margins: Iterable[Margins]
    ) -> None:
        self._tracker, self._ends = tracker, [0]
        takes: dict[Margins, list[bytes]] = {it: [] for it in margins}
        for signal in signals:
            codes = signal_codes(signal, tracker.plan, lead_s=LEAD_S, tail_s=0.4)
            for each, lists in takes.items():
                estimates = tracker.estimates(codes, each)
                lists += [_list(estimates), _list([]), _list([]), _list([True])]
            self._ends.append(self._ends[-1] + len(estimates))
        self._takes = {each: b"".join(lists) for each, lists in takes.items()}

    def notes(self, model: Model) -> list[list[Note]]:
        """Each signal's, timed as the chip would send them."""
        takes = self._takes[margins_of(model.thresholds)]
        hops = self._tracker.track(takes, model).reshape(-1, 2)
        return [self._notes(*hops[first:last].T) for first, last in pairwise(self._ends)]

    def _notes(self, keys: NDArray[np.uint8], onsets: NDArray[np.uint8]) -> list[Note]:
        edges = [*np.flatnonzero(onsets | np.diff(keys, prepend=0)).tolist(), len(keys)]
        hop_s = self._tracker.hop_s
        lag_s = hop_s + _CHIP_S - LEAD_S
        return [
            Note(first * hop_s + lag_s, last * hop_s + lag_s, int(keys[first]))
            for first, last in pairwise(edges)
            if keys[first]
        ]


def _list(items: ArrayLike, kind: DTypeLike = np.uint8) -> bytes:
    array = np.asarray(items, kind)
    return len(array).to_bytes(4, "little") + array.tobytes()
