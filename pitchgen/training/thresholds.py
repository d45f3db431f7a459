"""Chooses a model's thresholds, on players whom it was not trained on."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TypeVar

import numpy as np

from pitchgen.evaluation.scores import NonmusicScore, NoteScore, PhraseScore, Score
from pitchgen.network.model import Model
from pitchgen.training.rollout import ValidationSet

_S = TypeVar("_S", bound=NoteScore | PhraseScore)

_LOGITS = {"later": (2.5, 3, 4, 5, 6, 7.5, 9.5), "first": np.arange(2, 5.1, 0.25).tolist()}
_CARRIES = {"later": (0.09375, 0.25, 0.5), "first": (0.03125, 0.09375)}

# What each of these costs, as a share of the notes.
_LATE = 0.02  # single notes that take e times as long, within the limit
_TOO_LATE = 0.5  # and over it
_SECOND = 0.6  # a phrase's notes that take a second longer
_STRAY = 0.00025  # a note-on from talk or noise


@dataclass(frozen=True)
class ThresholdSearch:
    validation_sets: Sequence[ValidationSet]
    most_ms: float  # for single notes: the geometric mean of the sets' medians

    def best(self, model: Model) -> Model:
        """With the best pair for notes within a phrase, and then for notes after a rest."""
        for kind, logits in _LOGITS.items():
            pairs = product(logits, _CARRIES[kind])
            changes = ({f"{kind}_odds": it, f"{kind}_carry": carry} for it, carry in pairs)
            variants = [
                replace(model, thresholds=model.thresholds.model_copy(update=it)) for it in changes
            ]
            merits = [
                self.merit([it.score(variant) for it in self.validation_sets])
                for variant in variants
            ]
            # A few sets make a rough landscape, so a choice also answers for its neighbours.
            grid = np.pad(np.reshape(merits, (len(logits), -1)), ((1, 1), (0, 0)), "edge")
            model = variants[np.argmax(grid[:-2] + 2 * grid[1:-1] + grid[2:])]
        return model

    def merit(self, scores: Sequence[Score]) -> float:
        """The mean of the phrases' F1 and the single notes' share of clean ones, less costs."""
        music = [it for it in scores if isinstance(it, NoteScore | PhraseScore)]
        singles = [it for it in scores if isinstance(it, NoteScore)]
        strays = sum(it.note_ons for it in scores if isinstance(it, NonmusicScore))
        lag = _mean(singles, lambda it: math.log(max(it.median_ms or 1000, 5) / self.most_ms))
        right = _mean(music, _share_right)
        return right - lag * (_TOO_LATE if lag > 0 else _LATE) - _STRAY * strays


def _mean(scores: Sequence[_S], figure: Callable[[_S], float]) -> float:
    """A larger set counts more."""
    weights = [math.sqrt(it.figures()["notes"] or 0) for it in scores]
    return float(np.dot(weights, [figure(it) for it in scores]) / (sum(weights) or 1))


def _share_right(score: NoteScore | PhraseScore) -> float:
    if isinstance(score, NoteScore):
        return score.clean
    lags = [note.start_s - label.start_s for it in score.results for label, note in it.matched]
    return score.f1 - _SECOND * sum(lags) / max(len(lags), 1)
