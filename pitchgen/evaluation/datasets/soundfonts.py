"""Renders labelled notes and phrases from General MIDI soundfonts, into the cache."""

import io
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np
import soundfile

from pitchgen.audio.reader import Samples, read_audio
from pitchgen.audio.resampling import RATE
from pitchgen.errors import InputError, PitchgenError
from pitchgen.evaluation.datasets.clips import NOTE_S, RecordingSet
from pitchgen.evaluation.datasets.instruments import Instrument, instrument_of
from pitchgen.evaluation.datasets.manifest import Kind, Recording
from pitchgen.evaluation.datasets.phrases import CONDITIONS, LEAD_S, Phrase, compose
from pitchgen.evaluation.datasets.synthesizer import synthesized, tuned_to
from pitchgen.midi.stream import CONTROL_CHANGE, PROGRAM_CHANGE, Message
from pitchgen.notation.midi_file import midi_file_bytes, note_messages
from pitchgen.notes import Note
from pitchgen.simulation.frontend.rooms import reverberate
from pitchgen.spec.model import Spec
from pitchgen.system import advice, files, tools

DEBIAN_FONTS = {
    "fluid": Path("/usr/share/sounds/sf2/FluidR3_GM.sf2"),
    "musescore": Path("/usr/share/sounds/sf3/MuseScore_General_Full.sf3"),
}
# Elsewhere, each font's names, and where other systems, FluidSynth and MuseScore keep fonts.
_FILE_NAMES = {
    "fluid": ("FluidR3_GM.sf2", "FluidR3_GM.sf3", "default.sf2"),
    "musescore": ("MuseScore_General*.sf[23]", "MS Basic.sf3"),
}
_FOLDERS = (
    "/usr/share/sounds/sf[23]",
    "/usr/share/soundfonts",
    "/usr/share/mscore*/sound",
    "/usr/local/share/soundfonts",
    "/opt/homebrew/share/soundfonts",
    "/Applications/MuseScore*.app/Contents/Resources/sound",
    "$PROGRAMFILES/MuseScore*/sound",
    "$PROGRAMDATA/soundfonts",
    "~/.local/share/soundfonts",
    "~/Library/Audio/Sounds/Banks",
    "~/Documents/MuseScore*/Sound[Ff]onts",
)
_VELOCITY = 90
_SILENT = 1e-4  # of full scale: the font has no sample for this key
_ALL_SOUND_OFF, _RESET_CONTROLLERS = 120, 121
_BETWEEN_S = 0.1


@dataclass(frozen=True)
class Soundfont:
    name: str
    path: Path

    @classmethod
    def of_file(cls, path: Path) -> "Soundfont":
        """fluidsynth would pass over any other file, and render silence."""
        with path.open("rb") as file:
            if file.read(12)[8:] not in (b"sfbk", b"DLS "):
                raise InputError(f"{path} is not a soundfont. Name an .sf2 or .sf3 file.")
        return cls(path.stem.lower(), path)


def installed_fonts(
    remedy: str = "Give --recordings, or to `bench` --soundfont",
) -> list[Soundfont]:
    fonts: dict[Path, Soundfont] = {}  # default.sf2 is a link to either
    for name, usual in DEBIAN_FONTS.items():
        if path := next(filter(Path.is_file, (usual, *_copies(name))), None):
            fonts.setdefault(path.resolve(), Soundfont(name, path))
    if not fonts:
        fix = f"{remedy}, or install one: {advice.install_command('soundfont')}"
        raise PitchgenError(f"No soundfont is installed. {fix}")
    return list(fonts.values())


def _copies(name: str) -> Iterator[Path]:
    for file_name, folder in product(_FILE_NAMES[name], _FOLDERS):
        root, _, rest = folder.partition("/")
        top = Path(os.path.expanduser(os.path.expandvars(f"{root}/")))  # noqa: PTH111
        yield from sorted(top.glob(f"{rest}/{file_name}"))


def soundfont_sets(
    spec: Spec,
    *,
    kinds: Sequence[Kind] = ("note", "phrase"),
    program: int | None = None,
    fonts: Sequence[Soundfont] = (),
    seed: int = 0,
) -> list[RecordingSet]:
    """From each font, every note of the spec's range, and phrases within it drawn by `seed`."""
    instrument = Instrument(f"program-{program}", program) if program else instrument_of(spec)
    low, high = spec.range.low, spec.range.high
    sets = []
    for kind in kinds:
        if kind != "nonmusic":
            takes = _scale(low, high) if kind == "note" else compose(low, high, seed)
            sets += [
                _rendered(font, instrument, spec.a4, kind, takes)
                for font in fonts or installed_fonts()
            ]
    return sets


def _scale(low: int, high: int) -> list[Phrase]:
    notes = (Note(LEAD_S, LEAD_S + NOTE_S, midi, _VELOCITY) for midi in range(low, high + 1))
    return [
        Phrase(f"{it.midi:03}", CONDITIONS[0], (it,), tuple(note_messages([it]))) for it in notes
    ]


def _rendered(
    font: Soundfont, instrument: Instrument, a4: float, kind: Kind, takes: Sequence[Phrase]
) -> RecordingSet:
    song, starts = _one_song(takes, instrument.program, a4)
    synthesizer = tools.require("fluidsynth")
    facts = (tools.identity(font.path), tools.identity(synthesizer), kind, repr(CONDITIONS))
    folder = files.cache_dir() / "sounds" / files.content_key({"song": song}, *facts)
    with files.locked(folder / "lock"):
        if not (folder / "whole").exists():
            with synthesized(font.path, song, RATE) as played:
                sound = read_audio(played)[0]
            for take, start_s in zip(takes, starts, strict=True):
                first, length = round(start_s * RATE), round(take.duration_s * RATE)
                dry, room = sound[first : first + length], take.condition
                _save(folder, take, reverberate(dry, RATE, room.reverb_s, room.direct_db))
            files.write_atomic(folder / "whole", b"")

    recordings = []
    for take in takes:
        if (path := folder / f"{take.name}.flac").is_file():
            midi = take.notes[0].midi if kind == "note" else None
            recordings.append(Recording(path, font.name, instrument.name, kind, midi, ""))
    if not recordings:
        raise PitchgenError(
            f"{font.path} gives no sound for program {instrument.program} in this range. "
            "Choose another with --program."
        )
    return RecordingSet(font.name, instrument.name, kind, tuple(recordings))


def _one_song(takes: Sequence[Phrase], program: int, a4: float) -> tuple[bytes, list[float]]:
    """One MIDI file of all the takes, since loading a font takes longer than playing it."""
    messages, starts = [Message(0, bytes([PROGRAM_CHANGE, program - 1]))], []
    start_s = _BETWEEN_S
    for take in takes:
        starts.append(start_s)
        played = (*tuned_to(a4), *take.messages)
        messages += [replace(it, time_s=it.time_s + start_s) for it in played]
        start_s += take.duration_s
        for controller in (_ALL_SOUND_OFF, _RESET_CONTROLLERS):
            messages.append(Message(start_s, bytes([CONTROL_CHANGE, controller, 0])))
        start_s += _BETWEEN_S
    return midi_file_bytes(messages), starts


def _save(folder: Path, take: Phrase, samples: Samples) -> None:
    peak = float(np.abs(samples).max(initial=0))
    if peak < _SILENT:
        return
    rows = (f"{it.start_s:.4f},{it.end_s:.4f},{it.midi}\n" for it in take.notes)
    files.write_atomic(folder / f"{take.name}.notes.csv", "onset_s,offset_s,midi\n" + "".join(rows))
    flac = io.BytesIO()
    soundfile.write(flac, samples * (0.99 / peak), RATE, "PCM_16", format="FLAC")
    files.write_atomic(folder / f"{take.name}.flac", flac.getvalue())
