"""Each AVR image, on the worst input: the same as the host build, and within its plan."""

import numpy as np
import pytest
from abuse import abuses
from firmware.detectors.host_build import DETECTORS
from rig import plan_for, play_millivolts, tone

from pitchgen.firmware.build import build_cached
from pitchgen.planning import chip
from pitchgen.simulation.frontend.signal import BIAS_MV, adc_codes
from pitchgen.simulation.host import host_program, run_host

FIELDS = ["pitch_q8", "clarity_q8", "level", "note", "flags"]
TAKING_CYCLES = 90  # a sample: its interrupt, and its way into the window

CASES = [
    *(("clarinet", {"detector": detector}) for detector in DETECTORS),
    ("violin-amdf", {}),
    # The longest window, which fills the 24-bit sums; a halved rate; and the fastest rate.
    ("clarinet-classic", {"detector": "mpm", "window": 510, "peak.taper_percent": 10}),
    ("bass", {"detector": "amdf", "amdf.centre_clip_percent": 30, "display.view": "none"}),
    ("flute", {"detector": "consensus", "range.low": "C6", "sample_rate": 38462, "window": 100}),
]


@pytest.fixture(scope="module", params=CASES, ids=str)
def abused(request):
    plan = plan_for(*request.param)
    rate, notes = plan.sample_rate, plan.spec.range
    seconds = plan.window / rate + 2 * plan.detector.hop_s
    tones = [BIAS_MV + 800 * tone(note, 0.2, rate=rate) for note in (notes.low, notes.high)]
    millivolts = np.concatenate([[BIAS_MV], *tones, *abuses(plan, seconds).values(), [BIAS_MV]])
    return plan, play_millivolts(millivolts, plan, rate=rate, tail_s=0.1, readings=True, codes=True)


def test_image_matches_the_host_build(abused):
    plan, run = abused
    host = run_host(plan, run.codes).readings
    assert len(host) - len(run.readings) in (0, 1)  # the last may be under way
    assert run.readings[FIELDS].tolist() == host[FIELDS][: len(run.readings)].tolist()
    assert run.pitches[:2] == [plan.spec.range.low, plan.spec.range.high]
    assert not run.left_on


def test_image_keeps_to_its_plan(abused):
    plan, run = abused
    pace, usage = plan.detector.pace, run.usage
    assert usage.lost_samples == 0
    assert usage.cpu_load <= plan.cpu_load <= chip.MAX_CPU_LOAD
    assert chip.RAM_BYTES - usage.ram_untouched <= plan.ram_bytes
    assert 0.7 * plan.flash_bytes < build_cached(plan).flash_bytes <= plan.flash_bytes

    # From one reading to the next, up to two hops of samples may be taken.
    taking = 2 * TAKING_CYCLES * pace.hop_s * plan.sample_rate
    assert 0.7 < usage.worst_estimate_cycles / (pace.estimate_cycles + taking) <= 1
    assert usage.worst_hop_ms < 1000 * pace.ring_size / plan.sample_rate / 3
    if plan.spec.name == "violin-amdf":
        assert usage.worst_estimate_cycles <= 0.016 * chip.CLOCK_HZ


@pytest.mark.parametrize(
    ("preset", "detector"),
    [
        ("clarinet", "autocorrelation"),
        ("violin", "amdf"),
        ("bass", "yin"),
        ("guitar", "mpm"),
        ("cello", "consensus"),
    ],
)
def test_abuse_overflows_nothing_and_leaves_no_note_on(preset, detector):
    plan = plan_for(preset, {"detector": detector})
    program = host_program(plan, sanitize=True)
    rate, rest = plan.sample_rate, np.full(round(0.3 * plan.sample_rate), BIAS_MV)
    # The tone leaves a note on, for the abuse to hold.
    lead = np.concatenate([rest, BIAS_MV + 800 * tone(plan.spec.range.high - 5, 0.3, rate=rate)])
    for name, millivolts in abuses(plan, 1.0, seed=1).items():
        sound = np.concatenate([lead, millivolts])
        codes = adc_codes(np.concatenate([sound, rest]), rate, plan)
        notes = run_host(plan, codes, program=program).notes
        assert notes and notes[-1].end_s < len(sound) / rate + 0.1 - 0.002, name
