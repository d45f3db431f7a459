"""Input that no instrument makes, and runs long enough for every counter to wrap."""

from dataclasses import replace

import numpy as np
import pytest
from abuse import abuses
from rig import plan_for, play_millivolts, tone

from pitchgen.planning import chip
from pitchgen.simulation.frontend.signal import BIAS_MV, adc_codes
from pitchgen.simulation.host import host_program, run_host
from tools.training.situations.timbres import STREAMING


def one_preset_for_each_layout():
    """Presets that share their bands and filters differ only in their range and their model."""
    plans = [plan_for(it) for it in STREAMING]
    shapes = {
        (tuple(replace(band, forgetting_q8=0) for band in it.bands), it.emphasis): plan.spec.name
        for plan in sorted(plans, key=lambda it: it.peak_cpu_load)
        for it in [plan.detector]
    }
    return sorted(shapes.values())


PRESETS = one_preset_for_each_layout()


def rest(plan, seconds):
    return np.full(round(seconds * plan.sample_rate), BIAS_MV)


def note(plan, midi, seconds):
    return BIAS_MV + 800 * tone(midi, seconds, rate=plan.sample_rate)


@pytest.mark.parametrize("preset", PRESETS)
def test_the_image_loses_no_sample_and_leaves_no_note_on(preset):
    """`play_millivolts` also fails on invalid MIDI, and on an on or an off without its pair."""
    plan = plan_for(preset)
    first = max(60, plan.spec.range.low)
    sound = [
        rest(plan, 0.01),
        note(plan, first, 0.3),
        *abuses(plan, 0.3).values(),
        rest(plan, 0.01),
    ]
    run = play_millivolts(np.concatenate(sound), plan, rate=plan.sample_rate)
    assert run.pitches[0] == first
    assert (run.left_on, run.resets, run.lost_samples) == ((), (), 0)
    assert run.cpu_load <= chip.MAX_CPU_LOAD
    assert run.ram_untouched >= chip.RAM_BYTES - plan.ram_bytes >= chip.RAM_RESERVE


@pytest.mark.parametrize("preset", PRESETS)
def test_nothing_overflows_and_silence_releases_every_note(preset):
    plan = plan_for(preset, {"midi.pitch_bend": True, "midi.expression": "breath"})
    program = host_program(plan, sanitize=True)
    notes = plan.spec.range
    for seed, midi in enumerate((notes.low, notes.high)):
        lead = np.concatenate([rest(plan, 0.3), note(plan, midi, 0.5)])
        for name, millivolts in {"nothing": [], **abuses(plan, 1.0, seed)}.items():
            sound = np.concatenate([lead, millivolts])
            codes = adc_codes(np.concatenate([sound, rest(plan, 0.4)]), plan.sample_rate, plan)
            heard = run_host(plan, codes, program=program).notes
            limit_s = 0.3 if heard[-1].midi < 36 else 0.1
            assert heard[0].midi == midi, name
            assert heard[-1].end_s < len(sound) / plan.sample_rate + limit_s - 0.005, name


@pytest.mark.parametrize("preset", ["clarinet", "piano"])
def test_a_note_and_a_rest_may_outlast_any_count_of_hops(preset):
    """2^16 hops are 218 s."""
    plan = plan_for(preset)
    parts = [
        rest(plan, 1),
        note(plan, 69, 220),
        rest(plan, 220),
        note(plan, 69, 0.3),
        rest(plan, 1),
    ]
    codes = adc_codes(np.concatenate(parts), plan.sample_rate, plan)
    long, short = run_host(plan, codes, program=host_program(plan, sanitize=True)).notes
    assert (long.midi, short.midi) == (69, 69)
    assert long.end_s == pytest.approx(221, abs=0.05)
    assert short.start_s - 441 == pytest.approx(long.start_s - 1, abs=0.004)
