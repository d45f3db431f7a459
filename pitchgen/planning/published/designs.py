"""What each published detector is made of, and the work that it does."""

import math
from dataclasses import dataclass

from pitchgen.planning.costs import Counts
from pitchgen.planning.published.layout import GROUP, RUN, WindowLayout
from pitchgen.spec.model import Spec

_SEGMENTER = "segmentation/segmenter.h"


@dataclass(frozen=True, kw_only=True)
class Design:
    estimator: str  # C++ types
    tracker: str = "Segmenter"
    headers: tuple[str, ...]  # under detectors/
    libraries: tuple[str, ...] = ("products",)  # further folders that those headers need
    ram_per_lag: int = 0

    @property
    def folders(self) -> tuple[str, ...]:
        names = ("windowed", *self.libraries, *(path.partition("/")[0] for path in self.headers))
        return tuple(f"detectors/{name}" for name in dict.fromkeys(names))

    def buffer_bytes(self, layout: WindowLayout) -> int:
        """The window is there twice: one to work on, and one to gather."""
        return 2 * layout.length + self.ram_per_lag * layout.lags


def work_of_a_window(spec: Spec, layout: WindowLayout) -> Counts:
    """The most that there can be: every lag, with no early exit."""
    runs = sum(math.ceil((layout.length - lag) / RUN) for lag in range(0, layout.lags, GROUP))
    clipped = layout.length if spec.amdf.centre_clip_percent else 0
    return {
        f"window: {'difference' if spec.detector == 'amdf' else 'product'}": runs * RUN * GROUP,
        f"window: lag of {spec.detector}": layout.lags,
        "window: sample": layout.length,
        "window: shaped sample": clipped + 2 * len(layout.taper_q8),
    }


DESIGNS = {
    "autocorrelation": Design(
        estimator="Correlator<FirstPeak>",
        headers=("autocorrelation/first_peak.h", _SEGMENTER),
    ),
    "amdf": Design(
        estimator="Amdf",
        headers=("amdf/amdf.h", _SEGMENTER),
        libraries=(),
        ram_per_lag=2,
    ),
    "yin": Design(
        estimator="Correlator<Yin>",
        headers=("yin/yin.h", _SEGMENTER),
    ),
    "mpm": Design(
        estimator="Correlator<Mpm>",
        headers=("mpm/mpm.h", _SEGMENTER),
    ),
    "consensus": Design(
        estimator="Correlator<Voters>",
        tracker="Consensus",
        headers=("consensus/consensus.h",),
        libraries=("products", "yin", "mpm"),
    ),
}
