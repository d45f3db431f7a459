"""Has FluidSynth play a MIDI file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pitchgen.errors import PitchgenError
from pitchgen.midi.stream import CONTROL_CHANGE, Message
from pitchgen.notes import to_midi
from pitchgen.system import files, tools


def tuned_to(a4: float, channel: int = 1) -> list[Message]:
    """Registered parameters 2 and 1: coarse tuning in semitones, and fine in 64ths of one."""
    semitones, sixty_fourths = divmod(round((to_midi(a4) - 69) * 64), 64)
    controls = []
    for parameter, value in ((2, semitones), (1, sixty_fourths)):
        controls += [(101, 0), (100, parameter), (6, 64 + value)]
    return [Message(0, bytes([CONTROL_CHANGE + channel - 1, *control])) for control in controls]


@contextmanager
def synthesized(font: Path, song: bytes, rate: int, *, dry: bool = True) -> Iterator[Path]:
    """A stereo WAV file, which lasts for the block. `dry` leaves out the reverb and the chorus."""
    with files.staged({"song.mid": song, "no-commands": b""}) as folder:
        output = ("-F", "song.wav", "-T", "wav", "-O", "float", "-r", str(rate))
        effects = ("-R", "0", "-C", "0") if dry else ()
        plain = ("-f", "no-commands", "-o", "synth.default-soundfont=")
        lazy = ("-o", "synth.dynamic-sample-loading=1")
        options = ("-niq", *output, *effects, *plain, *lazy)
        command = [tools.require("fluidsynth"), *options, font.absolute(), Path("song.mid")]
        result = tools.run(command, cwd=folder)
        if result.returncode or not (folder / "song.wav").is_file():
            raise PitchgenError(f"fluidsynth cannot play {font}:\n{result.stdout.rstrip()}")
        yield folder / "song.wav"
