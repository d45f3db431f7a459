"""Listens to a player's recordings: where the notes are, their tuning, and the room's noise."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pitchgen.audio.analysis.onset import onset_of
from pitchgen.audio.analysis.pitch import HOP_S, PitchCurve, pitch_curve
from pitchgen.audio.analysis.sounds import find_sounds, frame_levels
from pitchgen.audio.analysis.take import LONGEST_S, Take
from pitchgen.audio.reader import AudioFile, open_audio
from pitchgen.errors import InputError
from pitchgen.evaluation.datasets.alignment import Placed, align
from pitchgen.evaluation.datasets.clips import NOTE_S, Clip
from pitchgen.evaluation.datasets.folders import Labelled
from pitchgen.notes import note_name
from pitchgen.spec.model import Spec

FEWEST_NOTES = 4

_LEAD_S, _LONGEST_LEAD_S = 0.15, 0.3  # a longer wait for a single note is cut to the first
_MOST_SEMITONES = 1.5  # more than this is no tuning, but another note


@dataclass(frozen=True, eq=False)
class Played:
    """One note to score."""

    name: str
    midi: int  # at sounding pitch
    start_s: float  # in its source
    pitch: float | None  # as the reference hears it, against A4 = 440 Hz


@dataclass(frozen=True, eq=False)
class Source:
    """One file. In a take, each of `edges_s` ends the note before it."""

    clip: Clip
    notes: tuple[Played, ...]
    edges_s: tuple[float, ...]
    noise: float | None  # RMS of its rests, over its peak; None if it has none


@dataclass(frozen=True)
class PlayerProfile:
    sources: tuple[Source, ...]
    warnings: tuple[str, ...]

    @property
    def notes(self) -> list[Played]:
        return [note for source in self.sources for note in source.notes]

    @property
    def noise(self) -> float | None:
        known = [it.noise for it in self.sources if it.noise is not None]
        return float(np.median(known)) if known else None


def profile_player(
    spec: Spec,
    recordings: Sequence[Labelled],
    transpose: int = 0,
    progress: Callable[[float, float], None] = lambda done, total: None,
) -> PlayerProfile:
    """`transpose` takes the labels to sounding pitch. Notes beyond the range are left out."""
    sources = []
    warnings: list[str] = []
    for index, recording in enumerate(recordings):
        progress(index, len(recordings))
        audio = open_audio(recording.path)
        if audio.duration_s > LONGEST_S:
            raise InputError(
                f"{audio.path} is over {LONGEST_S // 60} minutes long. Cut it: a minute is plenty."
            )
        warnings += audio.warnings
        if audio.peak and recording.note is not None:
            sources.append(_single(audio, recording.note + transpose))
        elif audio.peak:
            sources.append(_take(audio, recording, transpose, warnings))

    _check_pitch([note for source in sources for note in source.notes], transpose)
    playable = range(spec.range.low, spec.range.high + 1)
    if beyond := sorted({it.midi for each in sources for it in each.notes} - set(playable)):
        names = ", ".join(map(note_name, beyond))
        warnings.append(f"Left out, as beyond the spec's range: {names}.")
    kept = (
        replace(source, notes=tuple(it for it in source.notes if it.midi in playable))
        for source in sources
    )
    player = PlayerProfile(tuple(source for source in kept if source.notes), tuple(warnings))
    if len(player.notes) < FEWEST_NOTES:
        raise InputError(
            f"Tuning takes at least {FEWEST_NOTES} notes from {note_name(playable[0])} to "
            f"{note_name(playable[-1])}, and these recordings have {len(player.notes)}. "
            "Record more, or choose the instrument whose range they are in."
        )
    return player


def offsets_cents(notes: Sequence[Played]) -> list[float]:
    """How far each note lies from its label at A4 = 440 Hz, less any that is plainly another."""
    offsets = ((it.pitch - it.midi + 6) % 12 - 6 for it in notes if it.pitch is not None)
    return [100 * it for it in offsets if abs(it) < _MOST_SEMITONES]


def _check_pitch(notes: Sequence[Played], transpose: int) -> None:
    offsets = np.array([it.pitch - it.midi for it in notes if it.pitch is not None])
    if len(offsets) < FEWEST_NOTES or np.mean(np.abs(offsets) < _MOST_SEMITONES) >= 0.5:
        return
    usual = float(np.median(offsets))
    if np.mean(np.abs(offsets - usual) < 0.75) < 0.5:
        raise InputError(
            "Most notes are not at the pitch that they are labelled. Check the labels."
        )
    raise InputError(
        f"The notes sound {abs(usual):.0f} semitones {'under' if usual < 0 else 'over'} their "
        f"labels. If those are at written pitch, add --transpose {transpose + round(usual)}."
    )


def _single(audio: AudioFile, midi: int) -> Source:
    samples = np.concatenate(list(audio.blocks()))
    onset_s = onset_of(samples - samples.mean(), audio.rate)
    lead = samples[: max(0, round((onset_s - 0.01) * audio.rate))]
    noise = _noise(Take.of_samples(lead, audio.rate), []) if len(lead) else None
    if noise is not None:
        noise *= float(np.abs(lead).max()) / audio.peak
    if onset_s > _LONGEST_LEAD_S:
        samples, onset_s = samples[round((onset_s - _LEAD_S) * audio.rate) :], _LEAD_S
    take = Take.of_samples(samples[: round(NOTE_S * audio.rate)], audio.rate)
    (note,) = _played(take, pitch_curve(take), [Placed(onset_s, take.duration_s, midi)])
    clip = Clip(audio.path.name, "note", samples, audio.rate, midi)
    return Source(clip, (replace(note, name=clip.name),), (), noise)


def _take(audio: AudioFile, recording: Labelled, transpose: int, warnings: list[str]) -> Source:
    take = Take.of_file(audio)
    curve = pitch_curve(take)
    if recording.timed:
        inside = (it for it in recording.timed if it.start_s < take.duration_s - HOP_S)
        placed = [Placed(it.start_s, it.end_s, round(it.midi) + transpose) for it in inside]
    else:
        listed = [replace(it, midi=it.midi + transpose) for it in recording.listed]
        placed = align(listed, find_sounds(take, curve))
    notes = _played(take, curve, placed)
    if recording.timed or recording.listed:
        recording.check_found(len(notes), warnings.append)
    clip = Clip(audio.path.name, "phrase", np.concatenate(list(audio.blocks())), audio.rate)
    named = tuple(replace(it, name=f"{clip.name} at {it.start_s:.2f} s") for it in notes)
    return Source(clip, named, tuple(it.start_s for it in placed), _noise(take, placed))


def _played(take: Take, curve: PitchCurve, placed: Sequence[Placed]) -> list[Played]:
    level = frame_levels(take, curve)
    notes = []
    for it in placed:
        if it.midi is None:
            continue
        frames = slice(min(int(it.start_s / HOP_S), len(level) - 1), int(it.end_s / HOP_S) + 1)
        midi = np.where(level[frames] > level[frames].max() - 15, curve.midi[frames], np.nan)
        pitch = None if np.isnan(midi).all() else float(np.nanmedian(midi))
        notes.append(Played("", it.midi, it.start_s, pitch))
    return notes


def _noise(take: Take, placed: Sequence[Placed]) -> float | None:
    """The quieter rests: the louder ones hold breaths, and the room's echo of the last note."""
    envelope = take.envelope(20)
    resting = np.ones(len(envelope), bool)
    for it in placed:
        resting[max(0, round(1000 * it.start_s) - 10) : round(1000 * it.end_s) + 10] = False
    return float(np.percentile(envelope[resting], 20)) if resting.sum() >= 20 else None
