import re

import numpy as np
import pytest
from rig import RATE, plan_for, play, silence, tone

from pitchgen.audio.analysis.pitch import pitch_curve
from pitchgen.audio.analysis.sounds import find_sounds
from pitchgen.audio.analysis.take import Take
from pitchgen.evaluation.report.diagnosis import diagnose
from pitchgen.evaluation.report.readings import CLIPPED
from pitchgen.notes import Note
from pitchgen.simulation.result import READING

REST = silence(0.2)


def spaced(*sounds):
    return np.concatenate([REST, *(part for sound in sounds for part in (sound, REST))])


def diagnosed(samples, notes, readings, preset="clarinet"):
    take = Take.of_samples(samples.astype(np.float32), RATE)
    sounds = find_sounds(take, pitch_curve(take))
    return diagnose(plan_for(preset).spec, take, sounds, notes, readings)


def on_the_chip(samples, preset="clarinet-classic", **options):
    run = play(samples, preset, readings=True, **options)
    return run, diagnosed(samples, run.notes, run.readings, preset)


def as_if(samples, *notes, flags=0):
    """For faults that a good tracker cannot be made to show."""
    readings = np.zeros(300, READING)
    readings["time_s"], readings["flags"] = np.arange(300) / 100, flags
    return diagnosed(samples, [Note(*note) for note in notes], readings)


def reasons(diagnosis):
    return [(it.played, it.reason) for it in diagnosis.findings]


@pytest.mark.parametrize("preset", ["clarinet", "clarinet-classic"])
def test_good_notes_have_their_latency_and_no_finding(preset):
    run, diagnosis = on_the_chip(spaced(tone(60, 0.3), tone(72, 0.3)), preset)
    assert diagnosis.findings == ()
    true_ms = [1000 * (it.start_s - at) for it, at in zip(run.notes, (0.2, 0.7), strict=True)]
    assert diagnosis.latencies_ms == pytest.approx(true_ms, abs=2.5)


def test_each_sound_without_a_note_says_why():
    sounds = (tone(69, 0.3), 0.003 * tone(67, 0.3), tone(40, 0.3, (1,)), tone(64, 0.02))
    _, diagnosis = on_the_chip(spaced(*sounds))
    assert reasons(diagnosis) == [(67, "too quiet"), (40, "out of range"), (64, "too short")]
    assert "50 dB below" in diagnosis.findings[0].detail
    assert "segmentation.hold_ms" in diagnosis.findings[2].detail


def test_a_flat_instrument_is_named_with_its_a4():
    _, diagnosis = on_the_chip(spaced(*(tone(midi, 0.25) for midi in (59.65, 63.47, 66.6))))
    found = next(it for it in diagnosis.findings if it.played == 64)
    assert found.reason == "between two notes"
    assert "53 cents flat of E4" in found.detail
    assert "set a4 to 429" in found.detail


def test_an_overdriven_noise_is_clipped():
    noise = np.random.default_rng(0).standard_normal(RATE // 4)
    _, diagnosis = on_the_chip(spaced(noise), level_mv=8000)
    assert reasons(diagnosis) == [(None, "clipped")]


def test_clipping_in_the_adc_is_told_from_clipping_in_the_recorder():
    (adc,) = as_if(spaced(tone(60, 0.3)), flags=CLIPPED).findings
    (recorder,) = as_if(spaced((4 * tone(60, 0.3)).clip(-1, 1))).findings
    assert (adc.reason, recorder.reason) == ("clipped", "clipped")
    assert "ADC" in adc.detail and "Record again" in recorder.detail


@pytest.mark.parametrize(
    ("notes", "found"),
    [
        ([(0.22, 0.5, 72), (0.55, 0.8, 60)], [(60, "wrong note")]),
        ([(0.21, 0.25, 61), (0.25, 0.5, 60), (0.55, 0.8, 60)], [(60, "extra note")]),
        ([(0.22, 0.83, 60)], [(60, "not separated")]),
        ([(0.22, 0.5, 60)], [(60, "no steady pitch")]),
        ([(0.05, 0.1, 70), (0.22, 0.5, 60), (0.55, 0.8, 60)], [(None, "extra note")]),
    ],
)
def test_wrong_extra_merged_and_missing_notes_get_their_reasons(notes, found):
    twice = np.concatenate([tone(60, 0.3), silence(0.03), tone(60, 0.3)])
    assert reasons(as_if(spaced(twice), *notes)) == found


def test_a_note_sent_before_the_reference_hears_it_is_right_and_has_no_latency():
    diagnosis = as_if(spaced(tone(60, 0.3)), (0.19, 0.5, 60))
    assert (diagnosis.right, diagnosis.latencies_ms, diagnosis.findings) == ((True,), (None,), ())


@pytest.mark.parametrize(("wrong", "advised"), [(0, ["Lower"]), (1, []), (2, ["Raise"])])
def test_advice_never_says_both_raise_and_lower(wrong, advised):
    notes = [(0.22, 0.5, 72 if wrong else 60), (0.72, 1, 74 if wrong > 1 else 62)]
    diagnosis = as_if(spaced(tone(60, 0.3), tone(62, 0.3), tone(64, 0.05)), *notes)
    said = " ".join(it.detail for it in diagnosis.findings)
    assert len(diagnosis.findings) == wrong + 1
    assert [way for way in ("Lower", "Raise") if f"{way} response" in said] == advised


def test_the_advice_for_notes_that_run_together_separates_them():
    dip = 1 - 0.8 * np.exp(-(((np.arange(RATE) / RATE - 0.5) / 0.02) ** 2))
    sound = spaced(tone(60, 1) * dip)
    merged = play(sound, "clarinet", {"tracker.repeat_db": 25}, readings=True)
    (finding,) = diagnosed(sound, merged.notes, merged.readings).findings
    key, value = re.search(r"set (\S+) to (\d+)", finding.detail).groups()
    assert (finding.reason, merged.pitches) == ("not separated", [60])
    assert play(sound, "clarinet", {key: value}).pitches == [60, 60]
