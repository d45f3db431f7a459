"""The ADC's codes as a WAV file that any program can play, and that gives them back exactly.

A sample is 32 times a code less the resting code, in 16 bits. The file's comment holds that code,
and the reference that the codes were measured against.
"""

import io
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from numpy.typing import NDArray

from pitchgen.boards import AREF_3V3, REFERENCES, Reference
from pitchgen.errors import InputError
from pitchgen.system import files

Codes = NDArray[np.uint16]

FULL_SCALE = 1024  # codes from rest
_STEP = 32768 // FULL_SCALE
_FIELDS = re.compile(r"pitchgen record 1: rest=(\d{1,4}) missing=(\d+)(?: reference=(\w+ \d+))?")


class RecordedCodes(NamedTuple):
    codes: Codes
    rate: int
    missing: int  # of the codes, those that only fill a gap
    reference: Reference | None  # pitchgen 0.1 did not store it


def write_codes(
    path: Path, codes: Codes, rate: float, reference: Reference = AREF_3V3, missing: int = 0
) -> None:
    rest = round(float(codes.mean()))
    wave = io.BytesIO()  # libsndfile would not say why a write to the disk failed
    with soundfile.SoundFile(wave, "w", round(rate), 1, "PCM_16", format="WAV") as sound:
        fields = f"rest={rest} missing={missing} reference={_spelt(reference)}"
        sound.comment = f"pitchgen record 1: {fields}"
        sound.write((codes.astype(np.int16) - rest) * _STEP)
    files.write_atomic(path, wave.getvalue())


def read_codes(path: Path) -> RecordedCodes:
    if not path.is_file():
        raise InputError("--as-recorded cannot read a pipe. Name the file that `record` wrote.")
    with suppress(soundfile.SoundFileError), soundfile.SoundFile(path) as sound:
        if (fields := _FIELDS.fullmatch(sound.comment)) and sound.channels == 1:
            codes = np.rint(sound.read(dtype="float32") * FULL_SCALE) + int(fields[1])
            reference = next((it for it in REFERENCES if _spelt(it) == fields[3]), None)
            whole = codes.clip(0, 1023).astype(np.uint16)
            return RecordedCodes(whole, sound.samplerate, int(fields[2]), reference)
    raise InputError(
        f"{path} is not a file from `pitchgen record`, or an editor has dropped its comment, which "
        "holds the bias. Leave out --as-recorded."
    )


def _spelt(reference: Reference) -> str:
    return f"{reference.name} {reference.millivolts}"
