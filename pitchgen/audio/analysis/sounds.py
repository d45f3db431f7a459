"""Cuts a take into sounds: one for each note played, and one for each noise."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import scipy
from numpy.typing import NDArray

from pitchgen.audio.analysis.onset import onset_of
from pitchgen.audio.analysis.pitch import HOP_S, Floats, PitchCurve
from pitchgen.audio.analysis.take import RATE, Take

_FRAME_MS = round(1000 * HOP_S)
_FAINTEST_DB = 66  # under the loudest moment
_LOUDEST_ROOM_DB = 35  # a take that never falls this far has no rests to show its room
_OVER_ROOM_DB = 6
_NOISE_DB = 25  # sound with no pitch counts only this near the loudest
_ATTACK_DB, _ATTACK_FRAMES = 6, 6  # a rise of this much, this soon, after a fall, is a new note
_STEP_SEMITONES, _STEP_FRAMES = 0.75, 4  # wider than vibrato, and held
_SAME_SEMITONES = 0.6
_MASKED_DB, _MASKED_FRAMES = 20, 10
_SWELL_DB = 6
_STEADY_FRAMES = 6  # anything shorter that touches a note is part of its attack or its tail


@dataclass(frozen=True)
class Sound:
    start_s: float
    end_s: float
    midi: float | None  # its median pitch; None for a noise
    attacked: bool  # it starts with a rise in level, and is not slurred into


@dataclass(frozen=True)
class _Span:
    first: int
    stop: int
    midi: float | None
    attacked: bool = False

    @property
    def steady(self) -> bool:
        return self.midi is not None and self.stop - self.first >= _STEADY_FRAMES


def find_sounds(take: Take, curve: PitchCurve) -> list[Sound]:
    level = frame_levels(take, curve)
    audible = level > quiet_db(level)
    cuts = attacks(level)
    spans = []
    for first, stop in _runs(audible):
        edges = [first, *(at for at in cuts if first + 2 < at < stop - 2), stop]
        for start, end in pairwise(edges):
            spans += _between_attacks(curve.midi, start, end)

    envelope = take.envelope(5)
    sounds: list[Sound] = []
    for span in _without_masked(spans, level):
        start_s, end_s = span.first * HOP_S, span.stop * HOP_S
        if span.attacked:
            start_s = _onset_s(take, envelope, start_s, end_s)
        if sounds and sounds[-1].end_s > start_s:
            sounds[-1] = replace(sounds[-1], end_s=start_s)
        sounds.append(Sound(start_s, end_s, span.midi, span.attacked))
    return sounds


def frame_levels(take: Take, curve: PitchCurve) -> Floats:
    """Decibels in each frame. Low notes get a longer window, or they would ripple."""
    centres = np.arange(len(curve.midi)) * _FRAME_MS + _FRAME_MS // 2
    short, long = (take.envelope(ms).take(centres, mode="clip") for ms in (20, 70))
    low = scipy.ndimage.maximum_filter1d((curve.midi < 43).astype(np.uint8), 5)
    return np.asarray(20 * np.log10(np.where(low, long, short) + 1e-6))


def quiet_db(level: Floats) -> float:
    """The level under which a frame holds only the room."""
    loudest = float(level.max())
    room = min(float(np.percentile(level, 5)), loudest - _LOUDEST_ROOM_DB)
    return max(room + _OVER_ROOM_DB, loudest - _FAINTEST_DB, -100)


def attacks(level: Floats) -> list[int]:
    """The frames at the foot of each sharp rise that follows a fall."""
    found = []
    crest = -np.inf  # the highest level since the last attack
    for at in range(1, len(level) - 1):
        crest = max(crest, level[at])
        ahead = level[at + 1 : at + 1 + _ATTACK_FRAMES]
        if crest - level[at] > 3 and ahead.min() > level[at] < ahead.max() - _ATTACK_DB:
            found.append(at)
            crest = -np.inf
    return found


def _onset_s(take: Take, envelope: Floats, start_s: float, end_s: float) -> float:
    """Sought from the quietest millisecond of the first frame, past the last sound's tail."""
    first = min(round(1000 * start_s), len(envelope) - 1)
    foot_s = (first + int(envelope[first : first + _FRAME_MS + 1].argmin())) / 1000
    sound = take.excerpt(round(foot_s * RATE), round(max(end_s, foot_s + 0.001) * RATE))
    return round(foot_s + onset_of(sound, RATE), 3)


def tuning_cents(sounds: Sequence[Sound]) -> float | None:
    """How far a take lies from the scale as a whole. Half way between notes counts as flat."""
    pitched = [(it.midi, min(it.end_s - it.start_s, 0.5)) for it in sounds if it.midi is not None]
    if not pitched:
        return None
    midi, weights = np.array(pitched).T
    mean = np.average(np.exp(2j * np.pi * midi), weights=weights + 1e-9)
    if abs(mean) < 0.3:  # the notes are all over the place
        return None
    return float((100 * np.angle(mean) / (2 * np.pi) + 58) % 100 - 58)


def _without_masked(spans: Sequence[_Span], level: Floats) -> list[_Span]:
    """Drops what a louder neighbour masks, and joins a beating string's swells to its note."""
    peaks = [float(level[it.first : it.stop].max()) for it in spans]
    loud = level.max() - _NOISE_DB
    kept: list[_Span] = []
    kept_peak = 0.0
    for index, (span, peak) in enumerate(zip(spans, peaks, strict=True)):
        beside = [
            peaks[other]
            for other in (index - 1, index + 1)
            if 0 <= other < len(spans) and _touch(span, spans[other])
        ]
        frames, under_db = span.stop - span.first, max(beside, default=peak) - peak
        if frames < _MASKED_FRAMES and under_db > _MASKED_DB:
            continue
        if not span.steady and (peak < loud or (frames <= 3 and under_db > 0)):
            continue
        last = kept[-1] if kept else None
        if last and _touch(last, span) and peak < kept_peak - _SWELL_DB and _alike(last, span):
            kept[-1] = replace(last, stop=span.stop)
        else:
            kept.append(span)
            kept_peak = peak
    return kept


def _touch(one: _Span, other: _Span) -> bool:
    return max(one.first, other.first) - min(one.stop, other.stop) <= 2


def _alike(note: _Span, later: _Span) -> bool:
    if note.midi is None or later.midi is None:
        return note.midi is not None
    return abs(note.midi - later.midi) < _SAME_SEMITONES


def _between_attacks(midi: Floats, first: int, stop: int) -> list[_Span]:
    spans = list(_by_pitch(midi, first, stop))
    steady = [it for it in spans if it.steady]
    if not steady:
        longest = max(spans, key=lambda it: it.stop - it.first, default=None)
        mostly = longest and 3 * (longest.stop - longest.first) >= stop - first
        return [_Span(first, stop, longest.midi if longest and mostly else None, True)]
    joined = [replace(steady[0], first=first, attacked=True)]
    for span in steady[1:]:
        last = joined[-1]
        assert span.midi is not None and last.midi is not None
        if abs(span.midi - last.midi) < _SAME_SEMITONES:
            pitch = float(np.nanmedian(midi[last.first : span.stop]))
            joined[-1] = replace(last, stop=span.stop, midi=pitch)
        else:
            edge = max((last.stop + span.first) // 2, span.first - _STEADY_FRAMES)
            joined[-1:] = [replace(last, stop=edge), replace(span, first=edge)]
    return joined


def _by_pitch(midi: Floats, first: int, stop: int) -> Iterator[_Span]:
    """Stretches in which the pitch stays near its own mean."""
    held: list[int] = []
    total, at = 0.0, first
    while at <= stop:
        if held and (at == stop or at - held[-1] > _STEP_FRAMES):
            yield _Span(held[0], held[-1] + 1, float(np.median(midi[held])))
            at, held, total = held[-1] + 1, [], 0.0
        pitched = at < stop and not np.isnan(midi[at])
        if pitched and (not held or abs(midi[at] - total / len(held)) < _STEP_SEMITONES):
            held.append(at)
            total += midi[at]
        at += 1


def _runs(flags: NDArray[np.bool_]) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
