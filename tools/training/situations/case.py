"""A made-up performance, and the notes that it must give."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from rapidfuzz.distance import Indel

from pitchgen.notes import Note
from tools.signals import Wave

# How far some notes fall short, from 0 for right to 1.
Judge = Callable[[Sequence[Note]], float]
ONE_OF_EACH_EXCITATION = ("clarinet", "violin", "guitar", "piano", "voice")


@dataclass(frozen=True)
class Case:
    sound: Wave
    judge: Judge
    mic: Literal["max9814"] | None = None
    transposable: bool = True  # played a little higher or lower, it must give the same tune


@dataclass(frozen=True)
class Situation:
    """One way of playing. `make` takes any one of `variants`, each a preset and its numbers."""

    make: Callable[..., Case]
    variants: Sequence[tuple[object, ...]]
    on_chip: bool = False  # the tests play it into the AVR image, and not the host build

    @property
    def name(self) -> str:
        return self.make.__name__

    def label(self, variant: Sequence[object]) -> str:
        return "-".join(map(str, (self.name, *variant)))


def situation(
    presets: str | Sequence[str], *axes: Sequence[object], on_chip: bool = False
) -> Callable[[Callable[..., Case]], Situation]:
    """For each preset, with every combination of the axes. A tuple on an axis is spread."""
    variants: list[tuple[object, ...]]
    variants = [(it,) for it in ([presets] if isinstance(presets, str) else presets)]
    for axis in axes:
        spread = [it if isinstance(it, tuple) else (it,) for it in axis]
        variants = [(*head, *tail) for head in variants for tail in spread]
    return lambda make: Situation(make, variants, on_chip)


def keys_of(notes: Sequence[Note]) -> list[int]:
    return [it.midi for it in notes]


def gives(*tunes: Sequence[int], least: float = 1) -> Judge:
    """One of these tunes, or one that shares `least` of its notes with it."""

    def judge(notes: Sequence[Note]) -> float:
        alike = max(Indel.normalized_similarity(list(it), keys_of(notes)) for it in tunes)
        return max(least - alike, 0)

    return judge
