"""Labelled audio, and the sets that it comes in."""

import random
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from pitchgen.audio.reader import Samples, read_audio
from pitchgen.evaluation.datasets.manifest import (
    KINDS,
    Kind,
    LabelledNote,
    Recording,
    read_notes_csv,
)

NOTE_S = 1.0  # of a single note, that is played

_ORDER_SEED = 0


@dataclass(frozen=True, eq=False)
class Clip:
    name: str
    kind: Kind
    samples: Samples = field(repr=False)
    rate: int
    midi: int | None = None  # a single note's sounding pitch
    notes: tuple[LabelledNote, ...] = field(default=(), repr=False)  # a phrase's

    @classmethod
    def of_recording(cls, recording: Recording) -> "Clip":
        samples, rate = read_audio(recording.path)
        notes: Iterable[LabelledNote] = ()
        if recording.kind == "phrase":
            notes = recording.notes or read_notes_csv(recording.notes_path)
        return cls(recording.path.name, recording.kind, samples, rate, recording.midi, tuple(notes))


@dataclass(frozen=True)
class RecordingSet:
    """Recordings of one kind, from one source and instrument. A set is played without a reset."""

    source: str
    instrument: str
    kind: Kind
    recordings: tuple[Recording, ...] = field(repr=False)

    @property
    def name(self) -> str:
        return "/".join(filter(None, (self.source, self.instrument))) or "recordings"

    def within(self, low: int, high: int) -> "RecordingSet":
        """Without the single notes outside a range."""
        kept = (it for it in self.recordings if it.midi is None or low <= it.midi <= high)
        return replace(self, recordings=tuple(kept))

    def clips(self) -> list[Clip]:
        clips = [Clip.of_recording(recording) for recording in self.recordings]
        return shuffled(clips) if self.kind == "note" else clips


def shuffled(notes: Iterable[Clip]) -> list[Clip]:
    """Single notes are played in a seeded random order, since nobody plays only rising scales."""
    order = list(notes)
    random.Random(_ORDER_SEED).shuffle(order)
    return order


def group(recordings: Iterable[Recording]) -> list[RecordingSet]:
    """Notes first, then phrases, then non-music. A set keeps the order of its manifest."""
    groups: dict[tuple[str, str, Kind], list[Recording]] = {}
    for it in recordings:
        groups.setdefault((it.source, it.instrument, it.kind), []).append(it)
    sets = [RecordingSet(*key, tuple(members)) for key, members in groups.items()]
    return sorted(sets, key=lambda it: KINDS.index(it.kind))
