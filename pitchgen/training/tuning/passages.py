"""What is played to each candidate: half of the notes, in three versions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from pitchgen.evaluation.datasets.clips import shuffled
from pitchgen.evaluation.layout import Layout, Slot, lay_out
from pitchgen.evaluation.scores import EARLIEST_S, LATEST_S
from pitchgen.simulation.frontend.signal import NORMAL_MV, SOFT_MV
from pitchgen.training.tuning.player import Played, PlayerProfile

# No two attacks are alike, and a setting that only just waits out the recorded ones fails on the
# next. So the notes are also played back a fourth lower, which makes each attack a third longer.
Version = Literal["normal", "soft", "slowed"]
VERSIONS: tuple[Version, ...] = ("normal", "soft", "slowed")

_SLOWED_SEMITONES = 5
_SOONEST_S = 0.005


@dataclass(frozen=True)
class Passage:
    """A signal, with a slot for each note in it that is scored."""

    layout: Layout
    version: Version
    joined: bool  # a note may last until the next one starts


def split(player: PlayerProfile) -> tuple[list[Played], list[Played]]:
    """Every second note, to fit to, and the others. Single notes of one pitch stay together."""
    singles = [it.notes[0] for it in player.sources if it.clip.kind == "note"]
    singles.sort(key=lambda it: it.midi)
    pitches = sorted({it.midi for it in singles})
    turns = [pitches.index(it.midi) for it in singles] if pitches[3:] else range(len(singles))
    ranked = list(zip(turns, singles, strict=True))
    in_takes = [note for it in player.sources if it.clip.kind != "note" for note in it.notes]
    ranked += enumerate(in_takes, len(pitches))
    fitted, held_out = ([it for turn, it in ranked if turn % 2 == half] for half in (0, 1))
    return fitted, held_out


def passages(player: PlayerProfile, notes: Sequence[Played], lowest: int) -> list[Passage]:
    """Each version of the notes. `lowest` is the bottom of the range."""
    slowable = [it for it in notes if it.midi - _SLOWED_SEMITONES >= lowest]
    return [
        *_laid_out(player, notes, "normal", NORMAL_MV),
        *_laid_out(player, notes, "soft", SOFT_MV),
        *_laid_out(player, slowable, "slowed", (NORMAL_MV + SOFT_MV) / 2, _SLOWED_SEMITONES),
    ]


def _laid_out(
    player: PlayerProfile,
    notes: Sequence[Played],
    version: Version,
    level_mv: float,
    lower: int = 0,
) -> Iterator[Passage]:
    """A take is played whole, so that each of its notes is heard after the one before it."""
    stretch = 2 ** (lower / 12)
    singles = []
    for source in player.sources:
        clip = replace(source.clip, rate=round(source.clip.rate / stretch))
        chosen = (it for it in source.notes if it in notes)
        scored = [(it.name, it.midi - lower, it.start_s * stretch) for it in chosen]
        if scored and clip.kind == "note":
            singles.append(replace(clip, midi=scored[0][1]))
        elif scored:
            edges_s = [it * stretch for it in source.edges_s]
            layout = _slotted(lay_out([clip], level_mv), scored, edges_s)
            yield Passage(layout, version, joined=True)
    if singles:
        yield Passage(lay_out(shuffled(singles), level_mv), version, joined=False)


def _slotted(
    layout: Layout, scored: Sequence[tuple[str, int, float]], edges_s: Sequence[float]
) -> Layout:
    """A phrase's layout, to be scored note by note."""
    (whole,) = layout.slots
    # A quick note's slot reaches a little into the next, whose own note-on cannot come at once.
    turns_s = {
        edge: max(edge + EARLIEST_S, min(before + LATEST_S, edge + _SOONEST_S))
        for before, edge in pairwise([-np.inf, *edges_s])
    }
    slots = []
    for name, midi, onset_s in scored:
        end_s = min((turns_s[it] for it in edges_s if it > onset_s), default=whole.end_s)
        clip = replace(whole.clip, name=name, kind="note", midi=midi)
        slots.append(Slot(clip, turns_s[onset_s], onset_s, end_s))
    return Layout(layout.signal, tuple(slots))
