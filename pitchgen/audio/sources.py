"""Opens a file, a pipe or standard input for decoding."""

import stat
import sys
import tempfile
import weakref
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

from pitchgen.audio.decoder import Decoder, UndecodableError
from pitchgen.errors import InputError
from pitchgen.system.files import STANDARD_INPUT, head_of, writing
from pitchgen.system.text import unreadable

MAX_PIPED_GIB = 4

# For the message alone: files that people take for audio, by a mark near their start.
_SOUNDLESS = "with no sound track, or one that was not saved to its end. Record or copy it again."
_LOOKALIKES = {
    b"MThd": "a MIDI file, which holds notes and no sound. Give a recording.",
    b"ftyp": f"an MP4 or M4A file {_SOUNDLESS}",
    b"\x1aE\xdf\xa3": f"a WebM or Matroska file {_SOUNDLESS}",
    b"version https://git-lfs": "a Git LFS pointer. Fetch the recording: git lfs pull",
}


def name_of(path: Path) -> str:
    return "Standard input" if path == STANDARD_INPUT else str(path)


def open_source(path: Path) -> Decoder:
    try:
        if path == STANDARD_INPUT:
            return _piped(standard_input(), name_of(path))
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            raise IsADirectoryError
        if stat.S_ISREG(mode):
            return _stored(path, str(path))
        if not stat.S_ISFIFO(mode):
            raise InputError(f"{path} is a device. Name an audio file, or use `pitchgen listen`.")
        with path.open("rb") as pipe:
            return _piped(pipe, str(path))
    except OSError as error:
        raise unreadable(path, error, "an audio file") from None


def standard_input() -> BinaryIO:
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("- stands for standard input, but no audio is piped in. Pipe some in.")
    return sys.stdin.buffer


def _piped(pipe: BinaryIO, name: str) -> Decoder:
    """A pipe can be read only once, so it is copied to a file that lasts as long as the source."""
    with ExitStack() as kept:
        with writing(Path(tempfile.gettempdir())):
            copy = Path(kept.enter_context(tempfile.TemporaryDirectory(prefix="pitchgen-")), "pipe")
            with copy.open("wb") as file:
                while piece := pipe.read(1 << 20):
                    file.write(piece)
                    if file.tell() > MAX_PIPED_GIB * 2**30:
                        raise InputError(
                            f"{name} is over {MAX_PIPED_GIB} GiB, the limit for a pipe. "
                            "Save the audio to a file, and name that."
                        )
        source = _stored(copy, name)
        weakref.finalize(source, kept.pop_all().close)
    return source


def _stored(path: Path, name: str) -> Decoder:
    if not path.stat().st_size:
        raise InputError(f"{name} is empty: it has no bytes. Record or copy it again.")
    try:
        return Decoder.of_file(path)
    except UndecodableError as error:
        cause = _why_no_sound(path, str(error))
        raise InputError(f"{name} {cause}") from None


def _why_no_sound(path: Path, container: str) -> str:
    head = head_of(path, 64)
    for mark, cause in _LOOKALIKES.items():
        if mark in head:
            return f"is {cause}"
    if container in ("wav", "aiff"):
        return "is empty: it holds no samples. Record or export it again."
    return "cannot be read as audio. Export it as WAV, FLAC, Ogg, MP3 or M4A."
