"""Asks for one note after another, and keeps each in a folder with a manifest."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from pitchgen.audio.analysis.pitch import HOP_S, pitch_curve
from pitchgen.audio.analysis.take import Take
from pitchgen.boards import AREF_3V3
from pitchgen.devices.recorder.frames import FRAME_SAMPLES, Frame, join
from pitchgen.devices.recorder.manifest import add_to_manifest
from pitchgen.notes import note_name
from pitchgen.planning.plan import Plan
from pitchgen.simulation.frontend.codes import Codes, write_codes

_TRIES = 3
_TIMEOUT_S = 10.0  # of silence, after which a note is left out
_MARGIN_S = 0.3  # of quiet, kept either side of a note; as much ends it
_LONGEST_S = 15.0
_SHORTEST_S = 0.1  # of pitched sound; less is a knock
_LEAST_MV, _MOST_MV = 10.0, 40.0  # the rms that counts as sound, which is four times the room's


def file_name(midi: int) -> str:
    return f"{midi:03d}-{note_name(midi).replace('#', 's')}.wav"


def record_notes(
    frames: Iterator[Frame],
    plan: Plan,
    notes: Sequence[int],
    folder: Path,
    say: Callable[[str], None] = lambda news: None,
) -> list[int]:
    """Returns the notes that were kept. The manifest is whole after each of them."""
    segmenter, kept = _Segmenter(frames, plan), []
    for midi in notes:
        codes = _ask(segmenter, plan, midi, say)
        if codes is not None:
            write_codes(folder / file_name(midi), codes, plan.sample_rate, segmenter.reference)
            kept.append(midi)
            labels = {"source": "board", "instrument": plan.spec.name, "kind": "note"}
            add_to_manifest(folder, {"path": file_name(midi), "midi": str(midi), **labels})
        elif segmenter.is_over:
            break
        else:
            say(f"{note_name(midi)} is left out.")
    return kept


def _ask(
    segmenter: "_Segmenter", plan: Plan, midi: int, say: Callable[[str], None]
) -> Codes | None:
    say(f"Play {note_name(midi)}.")
    tries = 0
    while tries < _TRIES and (sound := segmenter.next_sound()):
        codes, gaps = join(sound, plan.sample_rate)
        heard = _pitch(codes, plan)
        if heard is None:
            continue
        # The octave is left to the player, since that is where any measure of pitch errs.
        if abs((heard - midi + 6) % 12 - 6) > 0.65:
            say(f"That sounds as {note_name(round(heard))}. Play a sounding {note_name(midi)}.")
        elif gaps:
            say(f"Some of that was lost on the way. Play {note_name(midi)} again.")
        else:
            return codes
        tries += 1
    return None


class _Segmenter:
    def __init__(self, frames: Iterator[Frame], plan: Plan) -> None:
        self.is_over = False
        self._frames = frames
        self._frame_s = FRAME_SAMPLES / plan.sample_rate
        self.reference = AREF_3V3  # until a frame says
        self._room_mv = math.inf
        self._before: deque[Frame] = deque(maxlen=math.ceil(_MARGIN_S / self._frame_s))

    def next_sound(self) -> list[Frame]:
        """The next stretch of sound, with its margins. Empty if none comes, or none ends."""
        sound: list[Frame] = []
        quiet_s = 0.0
        for frame in self._frames:
            self.reference = frame.wiring.reference
            level_mv = float(frame.codes.std()) * self.reference.code_mv
            self._room_mv = min(self._room_mv, level_mv)
            least_mv = max(min(4 * self._room_mv, _MOST_MV), _LEAST_MV)
            quiet_s = 0.0 if level_mv > least_mv else quiet_s + self._frame_s
            if sound or not quiet_s:
                sound = sound or list(self._before)
                sound.append(frame)
            self._before.append(frame)
            if quiet_s >= (_MARGIN_S if sound else _TIMEOUT_S):
                return sound
            if len(sound) * self._frame_s >= _LONGEST_S:
                return sound
        self.is_over = True
        return []


def _pitch(codes: Codes, plan: Plan) -> float | None:
    swing = (codes - codes.mean()).astype(np.float32)
    take = Take.of_samples(swing, round(plan.sample_rate))
    midi = pitch_curve(take, plan.spec.a4).midi
    levels = np.array([part.std() for part in np.array_split(take.samples, len(midi))])
    played = midi[np.isfinite(midi) & (levels > 0.1 * levels.max())]  # not the hum around it
    return float(np.median(played)) if len(played) * HOP_S >= _SHORTEST_S else None
