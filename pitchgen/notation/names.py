"""Meters, note values and keys as people type them, for a MIDI file's notation."""

import re
from collections.abc import Sequence

from pitchgen.notation.quantize import TICKS_PER_BEAT
from pitchgen.spec.scales import name_of, read_scale
from pitchgen.system.text import plain, quoted

_WHOLE = 4 * TICKS_PER_BEAT
_VALUES = (1, 2, 4, 8, 16, 32, 64)  # in a whole note


def read_meter(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d\d?) ?[/\u2044] ?(\d\d?)", plain(text))
    if not found or not 1 <= int(found[1]) <= 32 or int(found[2]) not in _VALUES[:-1]:
        raise ValueError(
            f"{quoted(text)} is not a meter. Write 1 to 32 over 1, 2, 4, 8, 16 or 32, as in 3/4."
        )
    return int(found[1]), int(found[2])


def read_steps(text: str) -> tuple[int, ...]:
    """The ticks in `1/8`, in its triplet `1/8t` or `1/12`, or in each of `1/8,1/8t`."""
    steps = set()
    for word in re.split("[,+]", plain(text).lower()):
        found = re.fullmatch(r" *(?:1 ?[/\u2044] ?)?(\d\d?)[ -]?(t|triplets?)? *", word)
        count = int(found[1]) if found else 0
        if found and found[2]:
            count = 3 * count // 2 if count in _VALUES[1:] else 0
        if count not in _VALUES and count / 1.5 not in _VALUES:
            raise ValueError(
                f"{quoted(text)} is not a note value. Write one from 1/1 to 1/64, a triplet such "
                "as 1/8t, or both kinds, as in 1/8,1/8t."
            )
        steps.add(_WHOLE // count)
    return tuple(sorted(steps, reverse=True))


def key_of(scale: str | Sequence[str], transpose: int) -> str | None:
    """The key of the notes that are sent, which are `transpose` above those that are played."""
    key = read_scale(scale).key_signature
    if key is None or transpose % 12 == 0:
        return key
    mode, from_major = ("m", 3) if key.endswith("m") else ("", 0)
    sharps = read_scale(key).fifths[0] - from_major + 7 * transpose
    return name_of((sharps + 6) % 12 - 6 + from_major) + mode
