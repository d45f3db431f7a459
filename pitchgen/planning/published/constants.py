"""The spec's thresholds and times, in the firmware's units."""

import math
from dataclasses import dataclass

from pitchgen.planning.published.layout import WindowLayout
from pitchgen.spec.model import Spec

_THRESHOLDS = {"autocorrelation": 0.8, "amdf": 0.4, "yin": 0.15, "mpm": 0.9, "consensus": 0.9}
_UNNORMALIZED_THRESHOLD = 2 / 3
_OCTAVE_SLACK = 0.125  # of the AMDF's mean

# The floor is on the ADC's top eight bits, four codes a step; a sample's step is two codes.
_STEPS_PER_FLOOR = 2

# The share of its peak under which a note is in decay. A string only ever dies away, while breath
# wavers, and vibrato sweeps a violin's partials through its body's resonances.
_DECAY = {"struck": 0.9, "plucked": 0.9, "blown": 0.75, "bowed": 0.33, "sung": 0.5}


@dataclass(frozen=True)
class Constant:
    type: str
    name: str
    value: int
    source: str


def threshold_of(spec: Spec) -> float:
    if spec.peak.threshold != "auto":
        return spec.peak.threshold
    if spec.detector == "autocorrelation" and not spec.normalization:
        return _UNNORMALIZED_THRESHOLD
    return _THRESHOLDS[spec.detector]


def hold_windows(spec: Spec, layout: WindowLayout, hop_s: float) -> int:
    """How many windows in a row must agree. Unless hold_ms is 0, it takes at least two.

    A pitch is timed from the middle of the first window that shows it, to the nearest hop.
    """
    hold_s = spec.segmentation.hold_ms / 1000
    if not hold_s:
        return 1
    return 1 + max(1, round((hold_s - layout.length / layout.rate / 2) / hop_s))


def constants_of(spec: Spec, layout: WindowLayout, hop_s: float) -> tuple[Constant, ...]:
    rules = spec.segmentation
    rise = rules.rise_percent
    shared = (
        _byte("kFloor", _STEPS_PER_FLOOR * rules.floor, f"segmentation.floor: {rules.floor}"),
        Constant(
            "uint16_t",
            "kRiseQ8",
            round(256 * (rise or 0) / 100),
            f"segmentation.rise_percent: {rise or 'none'}",
        ),
        _byte("kDecayQ8", round(256 * _DECAY[spec.excitation]), f"excitation: {spec.excitation}"),
    )
    if spec.detector == "consensus":
        return (*_picking(spec), *shared, *_voting(spec, hop_s))
    hold = hold_windows(spec, layout, hop_s)
    source = f"segmentation.hold_ms: {rules.hold_ms:g}"
    return (*_picking(spec), *shared, _byte("kHoldWindows", hold, source))


def _picking(spec: Spec) -> tuple[Constant, ...]:
    threshold = threshold_of(spec)
    name = "kTroughQ12" if spec.detector in ("yin", "amdf") else "kThresholdQ12"
    own = _share(name, threshold, f"peak.threshold: {threshold:.3g}")
    clarity = spec.peak.clarity
    least = _share("kClarityQ12", clarity, f"peak.clarity: {clarity:g}")
    further = {
        "amdf": (_share("kOctaveSlackQ12", _OCTAVE_SLACK, "of the mean, for the octave check"),),
        "mpm": (least,),
        "consensus": (
            least,
            _share("kTroughQ12", 1 - clarity, "the same, as YIN's threshold"),
            _byte("kTrackingClarityQ8", round(256 * clarity**2), "relaxed: peak.clarity squared"),
        ),
    }
    return (own, *further.get(spec.detector, ()))


def _voting(spec: Spec, hop_s: float) -> tuple[Constant, ...]:
    times = spec.consensus
    return tuple(
        _byte(name, _hops(ms / 1000, hop_s), f"consensus.{key}: {ms:g}")
        for name, key, ms in (
            ("kConfirmHops", "confirm_ms", times.confirm_ms),
            ("kLoneConfirmHops", "lone_confirm_ms", times.lone_confirm_ms),
            ("kReleaseHops", "release_ms", times.release_ms),
        )
    )


def _hops(seconds: float, hop_s: float) -> int:
    return math.ceil(seconds / hop_s)


def _byte(name: str, value: int, source: str) -> Constant:
    return Constant("uint8_t", name, value, source)


def _share(name: str, share: float, source: str) -> Constant:
    return Constant("int16_t", name, round(4096 * share), source)
