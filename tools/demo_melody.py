"""Writes a few bars on a synthetic clarinet, and their score if asked.

Usage: demo_melody.py AUDIO.wav [SCORE.mid]
"""

import sys
from itertools import accumulate
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from pitchgen.notation.midi_file import note_messages, write_midi
from pitchgen.notes import Note, note_name, to_hz
from pitchgen.system import files

RATE = 22050
BEAT_S = 0.5
REST_S = 0.25
# MIDI note and beats: the start of the Adagio of Mozart's clarinet concerto.
MELODY = (
    *((69, 1), (74, 1.5), (78, 0.5), (78, 0.5), (76, 0.5), (74, 2)),
    *((69, 1), (74, 1.5), (78, 0.5), (81, 0.5), (78, 0.5), (74, 2)),
)
# A stopped pipe favours the odd harmonics.
HARMONICS = (1.0, 0.05, 0.6, 0.08, 0.3, 0.04, 0.1)


def tongued(midi: float, seconds: float) -> NDArray[np.float64]:
    t = np.arange(round(seconds * RATE)) / RATE
    phase = 2 * np.pi * to_hz(midi) * t
    tone = np.sum([gain * np.sin(n * phase) for n, gain in enumerate(HARMONICS, 1)], axis=0)
    envelope = np.interp(t, [0, 0.025, seconds - 0.07, seconds - 0.03], [0, 1, 0.85, 0])
    return np.asarray(0.4 * tone * envelope)


def main(audio: Path, score: Path | None = None) -> None:
    files.check_output(audio, "a WAV file", files.starts_with(b"RIFF"))
    times = list(accumulate((beats * BEAT_S for _, beats in MELODY), initial=REST_S))
    notes = [Note(times[i], times[i + 1], midi) for i, (midi, _) in enumerate(MELODY)]
    if score:
        files.check_output(score, "a MIDI file", files.starts_with(b"MThd"))
        write_midi(score, note_messages(notes))

    rest = np.zeros(round(REST_S * RATE))
    sounds = [tongued(note.midi, note.end_s - note.start_s) for note in notes]
    with files.replacing(audio) as temporary:
        soundfile.write(temporary, np.concatenate([rest, *sounds, rest]), RATE, format="WAV")
    print(f"{audio} plays", *(note_name(note.midi) for note in notes))


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
