"""The reference pitch: troughs of the AMDF, with a harmonic product spectrum to settle the octave.

It works in floating point, looks ahead, and knows nothing of the range in the spec.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from pitchgen.audio.analysis.take import RATE, Take
from pitchgen.audio.reader import Samples

HOP = 240
HOP_S = HOP / RATE

_SHORTEST_LAG, _LONGEST_LAG = 4, 940  # 6 kHz, and a semitone under the piano's A0
_VOICED_DEPTH = 0.45  # of the AMDF's mean; noise stays above 0.7
_CANDIDATE_DEPTH = 0.15  # a trough this near the deepest may be the period
_CANDIDATES = 4
_FINE_LAG = 100  # a short period is measured over as many of itself as fit in this
_SPECTRUM = 2048
_HARMONIC_WEIGHTS = 0.84 ** np.arange(5)  # falling, so that a lone sine is its own fundamental
_STRETCHES = (0.996, 1, 1.004, 1.008)  # a trough's error, and a stiff string's sharp partials
_SPECTRUM_FLOOR = 0.02  # of the highest peak, so that one absent harmonic cannot zero the product
_CHUNK = 500  # frames

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class PitchCurve:
    """Frame `n` is centred on `(n + 0.5) * HOP_S`."""

    midi: Floats  # NaN where there is no pitch
    clarity: Floats  # 1 is perfectly periodic


def pitch_curve(take: Take, a4: float = 440.0) -> PitchCurve:
    frames = max(1, len(take.samples) // HOP)
    chunks = [_periods(take, at, min(_CHUNK, frames - at)) for at in range(0, frames, _CHUNK)]
    period, depth = (np.concatenate(column) for column in zip(*chunks, strict=True))
    midi = 69 + 12 * np.log2(RATE / period / a4)
    return PitchCurve(np.where(depth < _VOICED_DEPTH, midi, np.nan), (1 - depth).clip(0, 1))


def _periods(take: Take, first: int, count: int) -> tuple[Floats, Floats]:
    lags, depths = _troughs(_amdf(take, first, count))
    rows = np.arange(count)[:, None]
    candidate = depths <= depths.min(axis=1, keepdims=True) + _CANDIDATE_DEPTH
    shortest = np.argsort(~candidate, axis=1, kind="stable")[:, :_CANDIDATES]

    spectra = take.spectra((first + np.arange(count)) * HOP + HOP // 2, _SPECTRUM)
    products = _log_harmonic_products(spectra, lags[rows, shortest])
    best = np.where(candidate[rows, shortest], products, -np.inf).argmax(axis=1, keepdims=True)
    chosen = shortest[rows, best]
    period, depth = lags[rows, chosen], depths[rows, chosen]

    times = np.maximum(1, _FINE_LAG // period)
    apart = np.where(depths <= depth + _CANDIDATE_DEPTH, np.abs(lags - times * period), np.inf)
    fine = lags[rows, apart.argmin(axis=1, keepdims=True)] / times
    return np.where(np.abs(fine / period - 1) < 0.03, fine, period)[:, 0], depth[:, 0]


def _amdf(take: Take, first: int, count: int) -> Samples:
    """The mean of |x[t] - x[t + lag]| over 30 ms or two lags, a column for each lag."""
    margin = _LONGEST_LAG // HOP + 2  # frames
    span = (count + 2 * margin) * HOP
    start = (first - margin) * HOP - _LONGEST_LAG
    x = take.excerpt(start, start + span + 2 * _LONGEST_LAG)
    table = np.zeros((_LONGEST_LAG + 1, count), np.float32)
    for lag in range(1, _LONGEST_LAG + 1):
        stride = 1 << max(0, lag.bit_length() - 6)  # 32 to 64 terms a period are plenty
        early = _LONGEST_LAG - lag // 2
        gaps = x[early : early + span : stride] - x[early + lag : early + lag + span : stride]
        terms = HOP // stride
        means = np.abs(gaps, out=gaps).reshape(-1, terms) @ np.full(terms, 1 / terms, np.float32)
        table[lag] = scipy.ndimage.uniform_filter1d(means, max(3, 2 * lag // HOP) | 1)[
            margin:-margin
        ]
    return table.T


def _troughs(amdf: Samples) -> tuple[Floats, Floats]:
    """Each trough's place and depth, by fitting a V. Lags that are no trough have a depth of 1."""
    lags = np.arange(_SHORTEST_LAG, _LONGEST_LAG)
    left, middle, right = (amdf[:, lags + step] for step in (-1, 0, 1))
    slope = np.maximum(left, right) - middle
    is_trough = (middle < left) & (middle <= right)
    shift = np.divide(left - right, 2 * slope, out=np.zeros_like(slope), where=is_trough)
    usual = amdf.cumsum(axis=1)[:, lags] / lags
    depth = (middle - slope * np.abs(shift)).clip(min=0) / (usual + 1e-9)
    # A long lag reaches sound that is not in the frame itself.
    sounding = amdf[:, :_FINE_LAG].max(axis=1, keepdims=True) > 0.01 * usual + 1e-7
    return lags + shift, np.where(is_trough & sounding, depth.clip(max=1), 1)


def _log_harmonic_products(spectra: Samples, periods: Floats) -> Floats:
    relative = spectra / (spectra.max(axis=1, keepdims=True) + 1e-12)
    logs = np.log(np.pad(relative, ((0, 0), (0, 1))).clip(min=_SPECTRUM_FLOOR))
    harmonics = np.arange(1, len(_HARMONIC_WEIGHTS) + 1)
    places = _SPECTRUM / periods[..., None, None] * np.outer(harmonics, _STRETCHES)
    bins = np.rint(places).astype(int).clip(max=logs.shape[1] - 1)
    heights = logs[np.arange(len(logs))[:, None, None, None], bins].max(axis=-1)
    return np.asarray(heights @ _HARMONIC_WEIGHTS)
