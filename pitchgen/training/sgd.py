"""Fits the network to rows of features by gradient descent, prunes it, and rounds it to bytes."""

import math
from itertools import pairwise

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.special import expit

from pitchgen.network.features import FEATURES
from pitchgen.network.model import MOST_BIAS, MOST_WEIGHT, Layer, Model
from pitchgen.training.rollout import Rows

HIDDEN_UNITS = (20, 10)

# What 1.0 is in the firmware's integers: in the features, in a hidden unit, and in the logit.
_FEATURE, _HIDDEN, _LOGIT = 64, 32, 16
_FULL = 255 / _HIDDEN
_BATCH = 1024
# Notes go out at high logits, so that is where the fit should be best. It counts right
# candidates this much, and the model's last bias makes up for it.
_LEAN = 0.2
_LEAST_ERROR = 0.03  # so that a row that is already right is still drawn now and then
_DECAY = 0.02  # of the weights, so that none is large without need

Array = NDArray[np.float32]


class Network:
    """In floating point, but within what the firmware's integers can hold."""

    def __init__(self, rows: Rows, rng: Generator) -> None:
        self._rng = rng
        self._means = (rows[:, :-2].mean(axis=0) / _FEATURE).astype(np.float32)
        sizes = (len(FEATURES), *HIDDEN_UNITS, 1)
        self._ones = (_FEATURE, *[_HIDDEN] * len(HIDDEN_UNITS), _LOGIT)
        self._weights = [rng.normal(0, n**-0.5, (n, m)).astype("f4") for n, m in pairwise(sizes)]
        self._biases = [np.full(units, 0.2, "f4") for units in sizes[1:]]
        # The most that each weight may be; 0 once it is pruned.
        self._limits = [
            np.full_like(weights, MOST_WEIGHT / 256 * one_in / one_out)
            for weights, (one_in, one_out) in zip(self._weights, pairwise(self._ones), strict=True)
        ]

    def adopt(self, model: Model) -> None:
        """Goes on from a model of this shape. What was pruned from it stays so."""
        means = self._means
        for depth, (one_in, one_out) in enumerate(pairwise(self._ones)):
            whole, offsets = np.array(model.layers[depth].weights), model.layers[depth].biases
            self._weights[depth][:] = whole / 256 * one_in / one_out
            self._biases[depth][:] = (offsets + means * one_in @ whole / 256) / one_out
            self._limits[depth][whole == 0] = 0
            means = np.zeros(len(offsets), "f4")
        self._biases[-1] += math.log(_LEAN)

    def set_rows(self, rows: Rows) -> None:
        """Takes up these rows. Most are easy, so each is drawn as often as it is got wrong, and
        then counts that much less."""
        chunks = np.array_split(rows, 1 + len(rows) // (8 * _BATCH))
        logits = np.concatenate([self._activations(it)[-1][:, 0] for it in chunks])
        right = rows[:, -2]
        weights = 2 ** (rows[:, -1] / 8 - 16) * np.where(right, _LEAN, 1)
        errors = np.abs(expit(logits) - right) + _LEAST_ERROR
        self._rows, self._chances = rows, np.cumsum(weights * errors)
        self._counts = (self._chances[-1] / weights.sum() / errors).astype("f4")

    def fit(self, steps: int, first_rate: float, last_rate: float) -> None:
        """Cross-entropy by Kingma and Ba's Adam, with the weights held to their limits."""
        values = [*self._weights, *self._biases]
        means, squares = ([np.zeros_like(it) for it in values] for _ in range(2))
        drawn = self._draw(steps * _BATCH).reshape(steps, _BATCH)
        for step, rate in enumerate(np.linspace(first_rate, last_rate, steps).tolist(), 1):
            batch = self._rows.take(drawn[step - 1], axis=0)
            gradients = self._gradients(batch, self._counts[drawn[step - 1]])
            pace = rate * (1 - 0.99**step) ** 0.5 / (1 - 0.9**step)
            for value, gradient, mean, square in zip(
                values, gradients, means, squares, strict=True
            ):
                mean += 0.1 * (gradient - mean)
                square += 0.01 * (gradient * gradient - square)
                value -= pace * mean / (np.sqrt(square) + 1e-7)
            for weights, limit in zip(self._weights, self._limits, strict=True):
                np.clip(weights * (1 - _DECAY * rate), -limit, limit, out=weights)

    def prune(self, progress: float, count: int) -> None:
        """Drops the weights that move the logit least. At a `progress` of 1, `count` are left."""
        activations = self._activations(self._rows[self._draw(20 * _BATCH)])
        reach = np.ones(1)
        worths: list[Array] = []
        for weights, inputs in zip(self._weights[::-1], activations[-2::-1], strict=True):
            worths.insert(0, np.abs(weights) * inputs.std(axis=0)[:, None] * reach)
            reach = np.sqrt(weights**2 @ reach**2 * (inputs != 0).mean(axis=0))
        every = np.sort(np.concatenate([it.ravel() for it in worths]))
        least = every[round(progress * (len(every) - count))]
        for weights, limit, worth in zip(self._weights, self._limits, worths, strict=True):
            weights[worth < least] = limit[worth < least] = 0

    def model(self) -> Model:
        layers, means = [], self._means
        upright = [*self._biases[:-1], self._biases[-1] - math.log(_LEAN)]
        for weights, biases, (one_in, one_out) in zip(
            self._weights, upright, pairwise(self._ones), strict=True
        ):
            whole = np.rint(weights * 256 * one_out / one_in).astype(int)
            offsets = np.rint(biases * one_out - means * one_in @ whole / 256)
            offsets = offsets.clip(-MOST_BIAS, MOST_BIAS).astype(int)
            layers.append(Layer(tuple(offsets.tolist()), tuple(map(tuple, whole.tolist()))))
            means = np.zeros(len(biases), "f4")
        return Model(tuple(layers))

    def _draw(self, count: int) -> NDArray[np.intp]:
        """Evenly along the rows' chances, and then shuffled."""
        places = (np.arange(count) + self._rng.random()) * (self._chances[-1] / count)
        return self._rng.permutation(np.searchsorted(self._chances[:-1], places))

    def _gradients(self, batch: Rows, counts: Array) -> list[Array]:
        """The cross-entropy's, for each layer's weights and then for each layer's biases."""
        *activations, logits = self._activations(batch)
        errors = (expit(logits) - batch[:, -2:-1]) * (counts[:, None] / _BATCH)
        of_weights, of_biases, ones = [], [], np.ones(len(batch), "f4")
        for depth, inputs in reversed(list(enumerate(activations))):
            of_weights.append(inputs.T @ errors)
            of_biases.append(ones @ errors)
            if depth:
                errors = errors @ self._weights[depth].T * ((inputs > 0) & (inputs < _FULL))
        return [*of_weights[::-1], *of_biases[::-1]]

    def _activations(self, batch: Rows) -> list[Array]:
        """The inputs, then each layer's outputs."""
        activations = [batch[:, :-2] * np.float32(1 / _FEATURE) - self._means]
        for weights, biases in zip(self._weights, self._biases, strict=True):
            sums = activations[-1] @ weights + biases
            activations.append(sums if biases is self._biases[-1] else sums.clip(0, _FULL))
        return activations
