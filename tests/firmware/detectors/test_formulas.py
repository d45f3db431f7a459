"""The fixed-point detectors against their formulas, window by window."""

from functools import partial

import numpy as np
import pytest
from firmware.detectors import formulas
from firmware.detectors.host_build import (
    DETECTORS,
    LEAD_S,
    MIDDLE_C,
    WEAK_FUNDAMENTAL,
    clarinet,
    codes_of,
    detect,
    noise,
)
from rig import plan_for, tone
from scipy.signal import lfilter

from pitchgen.notes import to_hz, to_midi
from pitchgen.simulation.host import run_host

GATED = 4
NEVER_TRACK = {"kConfirmHops": 255, "kLoneConfirmHops": 255}

CASES = [
    *(("clarinet", {"detector": detector}) for detector in DETECTORS),
    ("clarinet-classic", {}),
    ("clarinet-classic", {"peak.interpolation": False}),
    ("clarinet-classic", {"detector": "mpm"}),
    ("clarinet-classic", {"detector": "yin", "peak.taper_percent": 20}),
    ("clarinet-classic", {"detector": "amdf", "amdf.octave_check": False}),
    ("violin-amdf", {"amdf.centre_clip_percent": 30}),
    ("cello", {"detector": "yin"}),  # a window of over 256 takes the kernel twice
    ("bass", {"detector": "mpm"}),  # at a quarter of the rate
]


def varied_sound(spec):
    """Notes across the range, of every timbre, swelling and fading, some lost in noise."""
    random = np.random.default_rng(4)
    parts = []
    for index, midi in enumerate(np.linspace(spec.range.low, spec.range.high, 30)):
        note = tone(midi, 0.2, random.uniform(0.05, 1, random.integers(2, 6)))
        swell = np.linspace(*random.uniform(0.5, 0.95, 2), len(note))
        parts.append(swell * (note if index % 6 else 0.3 * note + 0.7 * noise(0.2, index)))
    return np.concatenate(parts)


def windows(plan, codes, ends):
    """What the detector is given, but in floating point."""
    spec, layout = plan.spec, plan.detector.layout
    # The bias follows the mean of each four samples.
    fours = np.resize(codes - float(codes[0]), (len(codes) // 4 + 1, 4))
    step = 4 * plan.signal.bias_damping / 256
    samples = (fours - lfilter([0, step], [1, step - 1], fours.mean(axis=1))[:, None]).ravel() / 2
    for end in ends:
        window = samples[end - plan.window : end].reshape(layout.length, -1).mean(axis=1)
        window = formulas.centre_clipped(window, spec.amdf.centre_clip_percent / 100)
        auto = 5 if spec.detector == "consensus" else 0
        percent = auto if spec.peak.taper_percent == "auto" else spec.peak.taper_percent
        yield formulas.tapered(window, percent / 100)


@pytest.mark.parametrize(("preset", "overrides"), CASES, ids=str)
def test_estimates_follow_the_formula(preset, overrides):
    plan = plan_for(preset, overrides)
    spec, layout = plan.spec, plan.detector.layout
    formula = getattr(formulas, spec.detector)
    if not spec.amdf.octave_check:
        formula = partial(formula, octave_check=False)
    codes = codes_of(varied_sound(spec), plan, level_mv=700)
    readings = run_host(plan, codes, NEVER_TRACK).readings
    readings = readings[readings["flags"] & GATED == 0]

    cents, clarities, silent = [], [], 0
    for reading, window in zip(readings, windows(plan, codes, readings["sample"]), strict=True):
        expected = formula(window, layout.lags, spec.normalization, spec.peak.interpolation)
        if expected and reading["pitch_q8"]:
            cents.append(100 * (reading["pitch_q8"] / 256 - to_midi(layout.rate / expected[0])))
            clarities.append(reading["clarity_q8"] / 256 - expected[1])
        silent += not expected and not reading["pitch_q8"]

    # Rounding may tip a window that is on a threshold, or one of two troughs that are level.
    close = np.abs(cents) < 3
    assert close.sum() + silent >= 0.95 * len(readings)
    assert close.sum() > len(readings) / 2 and silent > len(readings) / 20
    assert np.median(np.abs(cents)) < 0.6  # a step of the pitch is 0.4 cents
    assert np.percentile(np.abs(clarities), 95) < 0.02


@pytest.mark.parametrize("detector", DETECTORS)
def test_weak_fundamental_is_within_five_cents(detector):
    plan = clarinet(detector)
    run = detect(tone(MIDDLE_C, 0.5, WEAK_FUNDAMENTAL), plan)
    times = run.readings["sample"] / plan.sample_rate - LEAD_S
    steady = run.readings[(times > 0.04) & (times < 0.49)]
    assert [note.midi for note in run.notes] == [MIDDLE_C]
    assert np.abs(steady["pitch_q8"] / 256 - MIDDLE_C).max() < 0.05


def test_akellyirl_settings_read_middle_c_as_the_original_did():
    plan = plan_for("clarinet-classic", {"peak.interpolation": False})
    readings = detect(tone(MIDDLE_C, 0.3, WEAK_FUNDAMENTAL), plan, {"peak.threshold": 0.5}).readings
    pitch = np.median(readings["pitch_q8"][readings["note"] == MIDDLE_C]) / 256
    assert to_hz(pitch) == pytest.approx(259.91, abs=0.1)
