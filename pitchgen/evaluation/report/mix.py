"""The take, with what a synthesizer would play along: `simulate --render`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from pitchgen.audio.reader import AudioFile, Samples
from pitchgen.errors import InputError
from pitchgen.evaluation.datasets.soundfonts import Soundfont, installed_fonts
from pitchgen.evaluation.datasets.synthesizer import synthesized, tuned_to
from pitchgen.midi.stream import CONTROL_CHANGE, Message
from pitchgen.notation.midi_file import midi_file_bytes
from pitchgen.system import files, tools

_RATES = range(8000, 96_001)  # that fluidsynth renders at
_FORMATS = (".wav", ".flac")
_MARK = "pitchgen"  # in the file's software tag: any other sound file is someone's recording
_BLOCK = 1 << 16  # frames
_RING_S = 1.5  # for the last notes to die away
_PEAK = 0.9
_ALL_NOTES_OFF = 123


@dataclass(frozen=True)
class Mixer:
    """Made before the run, so that whatever is missing is said at once."""

    path: Path
    take: AudioFile
    font: Soundfont

    @classmethod
    def ready(
        cls, path: Path, take: AudioFile, font: Path | None, inputs: Iterable[Path | None]
    ) -> "Mixer":
        if path.suffix.lower() not in _FORMATS:
            raise InputError(f"--render writes .wav or .flac, and not {path.name}. Rename it.")
        files.check_output(path, "a mix that pitchgen made", _is_ours, inputs)
        if take.rate not in _RATES:
            raise InputError(
                f"--render cannot mix at {take.rate} Hz. Save the take at 44,100 or 48,000 Hz."
            )
        tools.require("fluidsynth")
        remedy = "Name one with --soundfont"
        return cls(path, take, Soundfont.of_file(font) if font else installed_fonts(remedy)[0])

    def write(self, messages: Sequence[Message], a4: float) -> None:
        """The take and the synthesizer are made about as loud as each other."""
        with synthesized(
            self.font.path, self._song(messages, a4), self.take.rate, dry=False
        ) as played:
            energies = np.sum([np.square(it).sum(axis=(1, 2)) for it in self._blocks(played)], 0)
            gains = np.where(energies > 1e-4, 1 / np.sqrt(energies + 1e-12), 0)
            peak = max(np.abs(np.tensordot(gains, it, 1)).max() for it in self._blocks(played))
            gains *= _PEAK / (peak or 1)
            form = self.path.suffix[1:].upper()
            with files.replacing(self.path) as temporary:
                try:
                    with soundfile.SoundFile(
                        temporary, "w", self.take.rate, 2, "PCM_16", format=form
                    ) as out:
                        out.software = _MARK
                        for block in self._blocks(played):
                            out.write(np.tensordot(gains, block, 1))
                except soundfile.SoundFileError as error:
                    raise OSError(str(error)) from error

    def _song(self, messages: Sequence[Message], a4: float) -> bytes:
        end_s = max([self.take.duration_s, *(it.time_s for it in messages)]) + _RING_S
        channels = sorted({it.channel for it in messages if it.channel})
        song = [
            *(it for channel in channels for it in tuned_to(a4, channel)),
            *messages,
            Message(end_s, bytes([CONTROL_CHANGE, _ALL_NOTES_OFF, 0])),
        ]
        return midi_file_bytes(song)

    def _blocks(self, played: Path) -> Iterator[Samples]:
        """The take and the synthesizer side by side, each in stereo."""
        with soundfile.SoundFile(played) as sound:
            for block in self.take.blocks():
                beside = sound.read(len(block), "float32", fill_value=0)
                yield np.stack([np.column_stack([block, block]), beside])
            for block in sound.blocks(_BLOCK, dtype="float32"):
                yield np.stack([np.zeros_like(block), block])


def _is_ours(path: Path) -> bool:
    try:
        with path.open("rb") as stream, soundfile.SoundFile(stream) as file:
            return bool(file.software.startswith(_MARK))
    except soundfile.SoundFileError:
        return False
