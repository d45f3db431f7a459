"""A recorder writes a WAV file's length last, or now and then, so one that stopped too soon leaves
a wrong length. FFmpeg can be told to ignore it, but would then play the tags after the sound."""

import re
from pathlib import Path
from typing import NamedTuple

_TAGS = re.compile(rb"(?:LIST....(?:INFO|adtl)|(?i:id3) ....ID3)", re.DOTALL)
_APPENDED = (b"TAG", b"ID3", b"APETAGEX", b"RIFF")  # to a finished file
_TAIL = 1 << 16  # bytes


class Extent(NamedTuple):
    end: int  # of the bytes to decode
    outgrew_header: bool = False
    is_cut: bool = False


def wave_extent(path: Path) -> Extent:
    """Any other kind of file is to be decoded whole."""
    size = path.stat().st_size
    with path.open("rb") as file:
        head = file.read(12)
        stated = 8 + int.from_bytes(head[4:8], "little")
        file.seek(stated)
        if head[:4] + head[8:] != b"RIFFWAVE" or file.read(8).startswith(_APPENDED):
            return Extent(size)
        if abs(stated - size) <= 1:  # the last pad byte may be missing
            return Extent(size)
        file.seek(start := max(0, size - _TAIL))
        tail = file.read()
    tags = _TAGS.search(tail, tail.find(b"data") + 1 if not start else 0)
    # A program that writes to a pipe states about the most that 31 or 32 bits can hold.
    is_cut = stated > size and all(abs(stated - most) > _TAIL for most in (1 << 31, 1 << 32))
    return Extent(start + tags.start() if tags else size, outgrew_header=True, is_cut=is_cut)
