"""A recording in memory, at the one rate that the analysis works at."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import scipy
from numpy.typing import NDArray

from pitchgen.audio.reader import AudioFile, Samples

RATE = 24_000
LONGEST_S = 600

_PIECE_S = 20
_FLAT_TOP_SHARE = 0.1  # of samples within 0.1% of the peak; a sine has 3%


@dataclass(frozen=True, eq=False)
class Take:
    samples: Samples = field(repr=False)  # at RATE, the recording's peak being 1
    flat_tops_s: NDArray[np.float64] = field(repr=False)  # where the recorder clipped

    @property
    def duration_s(self) -> float:
        return len(self.samples) / RATE

    @classmethod
    def of_file(cls, audio: AudioFile) -> "Take":
        """The first LONGEST_S of a recording."""
        return cls._of_blocks(audio.blocks(), audio.rate, audio.peak)

    @classmethod
    def of_samples(cls, samples: Samples, rate: int) -> "Take":
        return cls._of_blocks([samples], rate, float(np.abs(samples).max(initial=0)))

    @classmethod
    def _of_blocks(cls, blocks: Iterable[Samples], rate: int, peak: float) -> "Take":
        pieces, flat_tops = [], []
        for index, (before, piece, after) in enumerate(_pieces(blocks, rate)):
            whole = np.concatenate([before, piece, after]) / np.float64(peak or 1)
            first = len(before) * RATE // rate
            count = max(1, len(piece) * RATE // rate)
            resampled = scipy.signal.resample_poly(whole, RATE, rate, padtype="edge")
            pieces.append(resampled[first : first + count].astype(np.float32))
            flat_tops.append(index * _PIECE_S + _flat_tops_s(piece, rate, peak))
            if (index + 1) * _PIECE_S >= LONGEST_S:
                break
        samples = np.concatenate(pieces)
        # The offset is the usual mean of 50 ms. That of the whole would put a step in the rests.
        stretches = np.array_split(samples, max(1, len(samples) * 20 // RATE))
        samples -= np.median([it.mean() for it in stretches])
        return cls(samples, np.concatenate(flat_tops))

    def by_millisecond(self) -> Samples:
        """The samples, a row for each millisecond."""
        width = RATE // 1000
        samples = np.pad(self.samples, (0, max(0, width - len(self.samples))))
        return samples[: len(samples) // width * width].reshape(-1, width)

    def envelope(self, window_ms: int) -> NDArray[np.float64]:
        """The centred RMS, once a millisecond."""
        rows = self.by_millisecond()
        power = np.einsum("ij,ij->i", rows, rows).astype(np.float64) / rows.shape[1]
        return np.asarray(np.sqrt(scipy.ndimage.uniform_filter1d(power, window_ms).clip(min=0)))

    def spectra(self, centres: NDArray[np.int64], size: int) -> Samples:
        """Magnitudes under a Hann window, a row for each centre. A full-scale sine reaches 1."""
        around = self.excerpt(int(centres[0]) - size // 2, int(centres[-1]) + size // 2)
        frames = np.lib.stride_tricks.sliding_window_view(around, size)[centres - centres[0]]
        window = (np.hanning(size) * 4 / size).astype(np.float32)
        return np.asarray(np.abs(np.fft.rfft(frames * window)), np.float32)

    def excerpt(self, start: int, stop: int) -> Samples:
        """Samples from `start` to `stop`, with silence beyond either end."""
        inside = self.samples[max(start, 0) : max(stop, 0)]
        before = min(max(-start, 0), stop - start)
        return np.pad(inside, (before, stop - start - before - len(inside)))


def _pieces(blocks: Iterable[Samples], rate: int) -> Iterator[tuple[Samples, Samples, Samples]]:
    """Whole seconds, with a second either side, so that resampled pieces join without a seam."""
    size = _PIECE_S * rate
    before = waiting = np.zeros(0, np.float32)
    for block in blocks:
        waiting = np.concatenate([waiting, block])
        while len(waiting) >= size + rate:
            yield before, waiting[:size], waiting[size : size + rate]
            before, waiting = waiting[size - rate : size], waiting[size:]
    yield before, waiting, waiting[:0]


def _flat_tops_s(piece: Samples, rate: int, peak: float) -> NDArray[np.float64]:
    width = rate // 50
    at_peak = np.abs(piece[: len(piece) // width * width]) > 0.999 * peak
    shares = at_peak.reshape(-1, width).mean(axis=1)
    return (np.flatnonzero(shares > _FLAT_TOP_SHARE) + 0.5) * (width / rate)
