"""When a sound begins. Latency counts from here, wherever it is measured."""

import numpy as np

from pitchgen.audio.reader import Samples

_WINDOW_S, _SHARE = 0.005, 0.1


def onset_of(samples: Samples, rate: float) -> float:
    """The first time at which the centred 5 ms RMS passes a tenth of its maximum."""
    width = max(1, round(_WINDOW_S * rate))
    squares = np.pad(np.square(samples, dtype=np.float64), (width // 2 + 1, (width - 1) // 2))
    sums = np.cumsum(squares)
    energy = sums[width:] - sums[:-width]
    return int(np.argmax(energy > _SHARE**2 * energy.max())) / rate
