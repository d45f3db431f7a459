"""Finds where in a take each note of a list was played."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf
from statistics import median

from pitchgen.audio.analysis.sounds import Sound, tuning_cents
from pitchgen.notation.expect import Expected, Pair, compare
from pitchgen.notes import Note

_SHIFTS = sorted(range(-24, 25), key=abs)  # semitones: written pitch, or another concert pitch
_IN_TIME_S = 0.1
_LONGEST_ATTACK_S = 0.4
_MOST_SEMITONES = 0.75  # a note further out than this is the player's slip


@dataclass(frozen=True)
class Placed:
    """A stretch of a take. It is not scored if it is unsure which note, or how many, it holds."""

    start_s: float
    end_s: float
    midi: int | None


def align(listed: Sequence[Expected], sounds: Sequence[Sound]) -> list[Placed]:
    """The listed notes that were found, in order, among the stretches that cannot be scored."""
    found = _by_order([it.midi for it in listed], sounds)
    timed = [(it.start_s, it.midi) for it in listed if it.start_s is not None]
    delays_s = [
        min((it.start_s - start_s for start_s, midi in timed if midi == it.midi), key=abs)
        for it in found
        if timed and it.midi is not None
    ]
    if len(delays_s) < 3 or sum(abs(it) < _IN_TIME_S for it in delays_s) < 0.8 * len(delays_s):
        return found

    # The list is in time with the take, and so knows the notes that the reference runs together.
    # One that a device recorded is late by that device's latency.
    late_s = max(0, -median(delays_s))
    starts_s = [max(0, start_s - late_s) for start_s, _ in timed]
    placed = []
    for (start_s, next_s), (_, midi) in zip(pairwise([*starts_s, inf]), timed, strict=True):
        last_s = max((it.end_s for it in sounds if it.start_s < next_s - _IN_TIME_S), default=0)
        end_s = min(next_s, max(last_s, start_s + _IN_TIME_S))
        if start_s < min(end_s, sounds[-1].end_s):
            placed.append(Placed(start_s, end_s, midi))
    return placed


def _by_order(listed: Sequence[int], sounds: Sequence[Sound]) -> list[Placed]:
    off = (tuning_cents(sounds) or 0) / 100
    pitches = {it: it.midi - off for it in sounds if it.midi is not None}
    heard = {Note(it.start_s, it.end_s, round(pitch)): pitch for it, pitch in pitches.items()}
    attacks = {it.start_s for it in sounds if it.attacked}

    def paired(shift: int) -> Sequence[Pair]:
        return compare([Expected(midi + shift) for midi in listed], list(heard), None).pairs

    shift = max(_SHIFTS, key=lambda it: sum(pair.verdict == "right" for pair in paired(it)))
    placed: list[Placed] = []
    unmatched: list[Note] = []  # sounds since the last listed note
    for pair in paired(shift):
        if pair.expected is None:
            assert pair.heard is not None
            unmatched.append(pair.heard)
            continue
        if pair.heard is None:
            # A repeat with no dip hides in its neighbour, where the firmware may rightly find it.
            if placed:
                placed[-1] = Placed(placed[-1].start_s, placed[-1].end_s, None)
            continue
        start_s = _attack_s(pair.heard, unmatched, attacks)
        placed += _unlisted(unmatched, start_s)
        error = (heard[pair.heard] - pair.expected.midi + 6) % 12 - 6  # but for an octave
        midi = pair.expected.midi - shift if abs(error) < _MOST_SEMITONES else None
        placed.append(Placed(start_s, pair.heard.end_s, midi))
        unmatched = []
    return placed + _unlisted(unmatched, inf)


def _attack_s(note: Note, unmatched: Sequence[Note], attacks: set[float]) -> float:
    """A squeak or an undertone that leads into a note is the start of that note."""
    start_s = note.start_s
    for earlier in reversed(unmatched):
        if start_s in attacks or note.start_s - earlier.start_s > _LONGEST_ATTACK_S:
            break
        start_s = earlier.start_s
    return start_s


def _unlisted(unmatched: Sequence[Note], before_s: float) -> list[Placed]:
    """Long sounds that the list lacks were truly played, so a note for one is no fault."""
    return [
        Placed(it.start_s, it.end_s, None)
        for it in unmatched
        if it.start_s < before_s and it.end_s - it.start_s > _LONGEST_ATTACK_S / 2
    ]
