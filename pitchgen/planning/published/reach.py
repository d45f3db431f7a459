"""The lowest note that can pass a threshold, once the overlap and the taper have lowered it."""

from collections.abc import Sequence

from pitchgen.notes import to_hz
from pitchgen.planning.published.constants import threshold_of
from pitchgen.planning.published.layout import WindowLayout
from pitchgen.spec.model import Spec


def lowest_reached(spec: Spec, layout: WindowLayout) -> int | None:
    """For a perfectly steady tone. None if no note of the range passes."""
    ramp = [gain / 256 for gain in layout.taper_q8]
    gains = [*ramp, *[1.0] * (layout.length - 2 * len(ramp)), *reversed(ramp)]
    notes = range(spec.range.low, spec.range.high + 1)
    passing = (n for n in notes if _passes(spec, gains, round(layout.rate / to_hz(n, spec.a4))))
    return next(passing, None)


def reach_fix(spec: Spec, layout: WindowLayout) -> str:
    if layout.taper_q8:
        return "Lower peak.taper_percent, or raise window."
    return "Turn normalization on, raise window, or lower peak.threshold."


def _passes(spec: Spec, gains: Sequence[float], lag: int) -> bool:
    product = sum(a * b for a, b in zip(gains, gains[lag:], strict=False))
    if spec.detector == "autocorrelation":
        overlap = 1 - lag / len(gains) if spec.normalization else 1
        return product > threshold_of(spec) * overlap * sum(gain**2 for gain in gains)
    least = 1 - threshold_of(spec) if spec.detector in ("yin", "amdf") else spec.peak.clarity
    return product > least * sum(gain**2 for gain in gains[lag:])
