"""Makes of a sound card's samples the codes that the board's ADC would read, as they come."""

import numpy as np
from numpy.typing import NDArray

from pitchgen.audio.reader import Samples, mono_weights
from pitchgen.planning.chip import ADC_CODE_MV
from pitchgen.simulation.frontend.signal import BIAS_MV, NOISE_MV, sinc_table


class Downmixer:
    """Mixes channels as a file's are mixed, judging by all that has come so far."""

    def __init__(self) -> None:
        self._covariance = np.zeros((1, 1))

    def mono(self, block: Samples) -> Samples:
        if block.shape[1] == 1:
            return block[:, 0]
        swings = block - block.mean(axis=0)
        self._covariance = self._covariance + swings.T @ swings
        return block @ np.array(mono_weights(self._covariance), np.float32)


class Converter:
    """`adc_codes` for a stream. Like the board, it has no filter against aliasing.

    Full scale just reaches the ADC's lower rail, so the sound card and the ADC clip together.
    """

    def __init__(self, rate: float, adc_rate: float, noise_mv: float = NOISE_MV) -> None:
        self._table = sinc_table()
        self._step, self._noise_mv = rate / adc_rate, noise_mv
        self._random = np.random.default_rng(0)
        self._waiting = np.zeros(self._table.shape[1] // 2 - 1, np.float32)
        self._next = 0.0  # where in `_waiting` the next code's taps begin

    def codes(self, samples: Samples) -> NDArray[np.uint16]:
        phases, taps = self._table.shape
        waiting = np.concatenate([self._waiting, samples])
        places = np.arange(self._next, len(waiting) - taps, self._step)
        starts, phase = np.divmod(np.rint(places * phases).astype(np.int64), phases)
        held = np.einsum("ij,ij->i", waiting[starts[:, None] + np.arange(taps)], self._table[phase])

        self._next += len(places) * self._step
        used = min(int(self._next), len(waiting))
        self._waiting, self._next = waiting[used:], self._next - used
        millivolts = BIAS_MV * (1 + held) + self._noise_mv * self._random.standard_normal(len(held))
        return np.asarray((millivolts / ADC_CODE_MV).clip(0, 1023), "<u2")
