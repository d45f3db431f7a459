"""How well velocity follows the player: its correlation with the gain that notes are played at."""

import math
from collections.abc import Sequence
from itertools import cycle, islice
from typing import Literal

import numpy as np

from pitchgen.evaluation.bench import Trial
from pitchgen.evaluation.datasets.clips import RecordingSet
from pitchgen.evaluation.datasets.rooms import Room
from pitchgen.evaluation.layout import lay_out
from pitchgen.evaluation.scores import NoteScore, Score
from pitchgen.planning.plan import Plan

_BLOCK, _SETTLING = 7, 2  # notes at one gain, and the first of them that do not count
_GAINS_DB = np.repeat([0, -18, -6, -12], _BLOCK).tolist()


def dynamics_trial(
    plan: Plan,
    notes: RecordingSet,
    *,
    rooms: Sequence[Room] = (),
    mic: Literal["max9814"] | None = None,
) -> Trial:
    """Every note of the set, and then again from its first until the last block is whole."""
    count = len(_GAINS_DB) * math.ceil(len(notes.recordings) / len(_GAINS_DB))
    clips = list(islice(cycle(notes.clips()), count))
    layout = lay_out(clips, gains_db=_GAINS_DB, rooms=rooms, mic=mic)
    return Trial(plan, notes.name, layout, by_scale=False)


def velocity_correlation(score: Score) -> float | None:
    """Over the notes that gave a note-on. None if they do not differ in both velocity and gain."""
    assert isinstance(score, NoteScore)
    pairs = [
        (gain_db, result.heard[0].velocity)
        for index, (result, gain_db) in enumerate(zip(score.results, cycle(_GAINS_DB)))
        if result.heard and index % _BLOCK >= _SETTLING
    ]
    if not pairs or not np.ptp(pairs, axis=0).all():
        return None
    return round(float(np.corrcoef(pairs, rowvar=False)[0, 1]), 4)
