"""Composes short phrases with exact labels, and varies how they are played."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from pitchgen.midi.stream import CONTROL_CHANGE, PITCH_BEND, Message
from pitchgen.notation.midi_file import note_messages
from pitchgen.notes import Note

LEAD_S, RING_S = 0.05, 0.4  # before the first note and after the last

_Line = Iterator[tuple[int, float, float]]  # pitch, seconds to the next note, silence before it
_MAJOR = (0, 2, 4, 5, 7, 9, 11)
_SPAN = 24
_SIXTEENTH_S = 60 / 140 / 4
_EXPRESSION = 11


@dataclass(frozen=True)
class Condition:
    """How a take is played, and where."""

    name: str
    most_cents: float  # of the whole take's tuning, with a third as much again for each note
    velocities: tuple[int, int]
    most_swell_s: float  # added to the attack of a note that follows a silence
    reverb_s: float  # to fall 60 dB
    direct_db: float  # of the direct sound over the room's


CONDITIONS = (
    Condition("dry", 0, (85, 100), 0, 0, 0),
    Condition("room", 12, (70, 110), 0.015, 0.35, 18),
    Condition("hall", 20, (55, 100), 0.030, 0.8, 15),
)


@dataclass(frozen=True)
class Phrase:
    name: str
    condition: Condition
    notes: tuple[Note, ...]
    messages: tuple[Message, ...]

    @property
    def duration_s(self) -> float:
        return self.notes[-1].end_s + RING_S


def compose(low: int, high: int, seed: int = 0) -> list[Phrase]:
    """Every style under every condition, each within two octaves from the middle of a range."""
    phrases = []
    for style, line in _STYLES.items():
        for condition in CONDITIONS:
            rng = random.Random(f"{seed} {style} {condition.name}")
            spare = max(0, high - low - _SPAN)
            bottom = low + spare // 2 + rng.randint(-min(5, spare // 2), min(5, spare // 2))
            top = min(high, bottom + _SPAN)
            scale = [note for note in range(bottom, top + 1) if (note - bottom) % 12 in _MAJOR]
            if notes := _timed(line(scale, rng), condition, rng):
                messages = _performed(notes, condition, rng)
                phrases.append(Phrase(f"{style}-{condition.name}", condition, notes, messages))
    return phrases


def _walk(scale: list[int], rng: random.Random, steps: tuple[int, ...], count: int) -> list[int]:
    """Moves about a scale without repeating a note."""
    places = [rng.randrange(len(scale))]
    for _ in range(count - 1):
        moves = [places[-1] + way * step for step in steps for way in (-1, 1)]
        if moves := [place for place in moves if 0 <= place < len(scale)]:
            places.append(rng.choice(moves))
    return [scale[place] for place in places]


def _legato(scale: list[int], rng: random.Random) -> _Line:
    for pitch in _walk(scale, rng, (1, 1, 1, 2, 2, 3, 4), 10):
        yield pitch, rng.uniform(0.22, 0.4), 0


def _tongued(scale: list[int], rng: random.Random) -> _Line:
    for pitch in _walk(scale, rng, (1, 2, 4), 3):
        for _ in range(4):
            yield pitch, rng.uniform(0.22, 0.3), rng.uniform(0.04, 0.08)


def _octaves(scale: list[int], rng: random.Random) -> _Line:
    bottoms = [pitch for pitch in scale if pitch + 12 in scale]
    for bottom in rng.sample(bottoms, min(3, len(bottoms))):
        for pitch, gap_s in ((bottom, 0), (bottom + 12, 0), (bottom, 0.08)):
            yield pitch, rng.uniform(0.3, 0.4), gap_s


def _sixteenths(scale: list[int], rng: random.Random) -> _Line:
    for pitch in _walk(scale, rng, (1, 1, 1, 2), 16):
        yield pitch, _SIXTEENTH_S, 0.01


_STYLES: dict[str, Callable[[list[int], random.Random], _Line]] = {
    "legato": _legato,
    "tongued": _tongued,
    "octaves": _octaves,
    "sixteenths": _sixteenths,
}


def _timed(line: _Line, condition: Condition, rng: random.Random) -> tuple[Note, ...]:
    notes, start_s = [], LEAD_S
    velocity = rng.randint(*condition.velocities)
    for pitch, length_s, gap_s in line:
        velocity = int(np.clip(velocity + rng.randint(-10, 10), *condition.velocities))
        notes.append(Note(start_s, start_s + length_s - gap_s, pitch, velocity))
        start_s += length_s
    return tuple(notes)


def _performed(
    notes: tuple[Note, ...], condition: Condition, rng: random.Random
) -> tuple[Message, ...]:
    tuning = rng.uniform(-1, 1) * condition.most_cents
    controls, silent_since_s = [], -1.0
    for note in notes:
        cents = tuning + rng.uniform(-1, 1) * condition.most_cents / 3
        bend = 8192 + round(cents / 200 * 8192)
        controls.append(Message(note.start_s, bytes([PITCH_BEND, bend & 0x7F, bend >> 7])))
        if condition.most_swell_s and note.start_s - silent_since_s > 0.03:
            swell_s = rng.uniform(0.3, 1) * condition.most_swell_s
            for step in range(8):
                data = bytes([CONTROL_CHANGE, _EXPRESSION, 57 + 10 * step])
                controls.append(Message(note.start_s + swell_s * step / 7, data))
        silent_since_s = note.end_s
    return tuple(sorted(controls + note_messages(notes), key=lambda message: message.time_s))
