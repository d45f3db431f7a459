"""Plays sound into a published detector's host build."""

import numpy as np
from rig import RATE, plan_for

from pitchgen.firmware.sizing import make_plan
from pitchgen.simulation.frontend.signal import BIAS_MV, adc_codes
from pitchgen.simulation.host import run_host
from pitchgen.spec.loader import with_overrides

DETECTORS = ("autocorrelation", "amdf", "yin", "mpm", "consensus")
LEAD_S = 0.2  # the gate listens to the room first
TAIL_S = 0.2

# A synthesizer's middle C. The fundamental has under 1% of the power.
MIDDLE_C = 60
WEAK_FUNDAMENTAL = (0.1, 0.8, 1.0, 0.7, 0.6, 0.4, 0.3)


def codes_of(sound, plan, level_mv=800):
    padded = np.pad(sound, (round(LEAD_S * RATE), round(TAIL_S * RATE)))
    return adc_codes(BIAS_MV + level_mv * padded, RATE, plan)


def detect(sound, plan, settings=None, *, level_mv=800, **tunables):
    """Times include LEAD_S. `settings` are spec keys that the build takes without recompiling."""
    tuned = make_plan(with_overrides(plan.spec, settings or {}))
    return run_host(plan, codes_of(sound, plan, level_mv), tuned.tunables | tunables)


def clarinet(detector):
    return plan_for("clarinet", {"detector": detector})


def pitches(run):
    return [note.midi for note in run.notes]


def noise(seconds, seed=0):
    return np.random.default_rng(seed).uniform(-1, 1, round(seconds * RATE))
