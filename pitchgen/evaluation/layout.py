"""Lays clips end to end as the one signal that a board hears."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Literal

import numpy as np

from pitchgen.audio.analysis.onset import onset_of
from pitchgen.audio.reader import Samples
from pitchgen.audio.resampling import resampled
from pitchgen.evaluation.datasets.clips import NOTE_S, Clip
from pitchgen.simulation.frontend.microphone import through_max9814
from pitchgen.simulation.frontend.rooms import in_recorded_room
from pitchgen.simulation.frontend.signal import NORMAL_MV, Signal, scaled

FADE_S, GAP_S = 0.010, 0.3


@dataclass(frozen=True)
class Slot:
    """Where a clip lies in the signal, with the silence that follows it."""

    clip: Clip
    start_s: float
    onset_s: float  # where its sound begins: latency counts from here
    end_s: float


@dataclass(frozen=True)
class Layout:
    signal: Signal
    slots: tuple[Slot, ...]

    @property
    def duration_s(self) -> float:
        return self.slots[-1].end_s


def lay_out(
    clips: Sequence[Clip],
    level_mv: float = NORMAL_MV,
    seed: int = 0,
    gains_db: Sequence[float] = (0,),
    *,
    rooms: Sequence[tuple[Samples, int]] = (),
    mic: Literal["max9814"] | None = None,
) -> Layout:
    """Each clip at a peak of `level_mv`, then 0.3 s of silence. A single note gets one second.

    The clips take `gains_db` in turn, and so `rooms`: impulse responses, each with its rate.
    """
    rate = max(clip.rate for clip in clips)
    pieces, slots, start = [], [], 0
    for index, (clip, gain_db) in enumerate(zip(clips, cycle(gains_db))):
        samples = clip.samples
        if rooms:
            samples = in_recorded_room(samples, clip.rate, *rooms[index % len(rooms)])
        played = _played(replace(clip, samples=samples), level_mv * 10 ** (gain_db / 20))
        sound = resampled(played, clip.rate, rate)
        length = (round(NOTE_S * rate) if clip.kind == "note" else len(sound)) + round(GAP_S * rate)
        pieces.append(np.pad(sound, (0, length - len(sound))))
        onset_s = start / rate + onset_of(sound, rate)
        slots.append(Slot(clip, start / rate, onset_s, (start + length) / rate))
        start += length
    signal = Signal.of_sound(rate, start, lambda: pieces, seed)
    return Layout(through_max9814(signal) if mic else signal, tuple(slots))


def _played(clip: Clip, level_mv: float) -> Samples:
    whole = scaled(clip.samples, level_mv)
    if clip.kind != "note":
        return whole
    first = whole[: round(NOTE_S * clip.rate)]
    left = np.arange(len(first), dtype=np.float32)[::-1]
    return np.asarray(first * np.minimum(1, left / (FADE_S * clip.rate)), np.float32)
