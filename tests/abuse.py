"""Input that no instrument makes, as millivolts at the ADC's own rate."""

import numpy as np

from pitchgen.simulation.frontend.signal import AREF_MV, BIAS_MV


def abuses(plan, seconds, seed=0):
    """Each lasts `seconds`. Among them are the dearest windows that are known."""
    random = np.random.default_rng(seed)
    t = np.arange(round(seconds * plan.sample_rate))
    detector = plan.detector
    kept = t >> (
        detector.top_band if plan.spec.detector == "streaming" else detector.layout.decimations
    )
    hiss = random.standard_normal(len(t))[kept]
    hertz = np.geomspace(15, plan.sample_rate / 2, len(t))

    def square(period):
        return AREF_MV * (t % period < period / 2)

    found = {
        "noise": BIAS_MV + 500 * hiss,
        "rail-to-rail noise": AREF_MV * (hiss > 0),
        "a crest at every second lag": BIAS_MV + 300 * (-1) ** kept + 240 * hiss,
        "slow square": square(plan.sampling.longest),
        "fast square": square(plan.sampling.shortest),
        "square under the range": square(3 * plan.window),
        "sweep": BIAS_MV + 1200 * np.sin(2 * np.pi * np.cumsum(hertz) / plan.sample_rate),
        "steps": random.choice([0, 1250, 1650, 2500, AREF_MV], len(t))[t // plan.window],
        "open input": BIAS_MV + np.cumsum(30 * hiss) + 400 * np.sin(314 * t / plan.sample_rate),
    }
    return {name: np.clip(millivolts, 0, AREF_MV) for name, millivolts in found.items()}
