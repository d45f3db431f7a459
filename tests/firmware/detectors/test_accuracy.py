"""The published detectors on real recordings.

Latency needs the AVR image. Which notes are heard does not, since the host build matches it.
"""

from dataclasses import replace

import pytest
from rig import plan_for

from pitchgen.evaluation.bench import bench
from pitchgen.evaluation.datasets.selection import recorded_sets
from pitchgen.evaluation.host_trial import HostTrial
from pitchgen.evaluation.layout import lay_out

D3, A4, DB5 = 50, 69, 73


def on_host(recordings, name, preset, overrides=()):
    plan = plan_for(preset, overrides)
    (notes,) = recorded_sets(plan.spec, recordings, [name])
    return HostTrial(plan, lay_out(notes.clips())).score()


def on_avr(recordings, name, preset, every=1):
    plan = plan_for(preset)
    (notes,) = recorded_sets(plan.spec, recordings, [name])
    (result,) = bench(plan, [replace(notes, recordings=notes.recordings[::every])], jobs=1)
    assert not result.faults and result.usage.lost_samples == 0
    assert result.usage.peak_cpu_load <= 0.8 and result.usage.ram_untouched >= 128
    return result.score


def missed(score):
    return [result.midi for result in score.results if not result.right_first]


def test_clarinet_classic_gets_every_note_and_97_percent_clean_within_55_ms(recordings):
    score = on_avr(recordings, "iowa/clarinet", "clarinet-classic")
    assert len(score.results) == 41 and missed(score) == []
    assert score.clean >= 0.97 and score.median_ms <= 55


@pytest.mark.parametrize(("name", "every"), [("iowa/piano", 2), ("splendid/piano", 5)])
def test_piano_classic_gets_95_percent_right_in_about_70_ms(recordings, name, every):
    assert on_host(recordings, name, "piano-classic").right_first >= 0.95
    assert on_avr(recordings, name, "piano-classic", every).median_ms < 71


def test_violin_amdf_gets_90_percent_right(recordings):
    assert on_host(recordings, "iowa/violin", "violin-amdf").right_first >= 0.9


@pytest.mark.parametrize("detector", ["amdf", "yin", "mpm", "consensus"])
def test_each_detector_gets_95_percent_of_the_clarinet_clean(recordings, detector):
    assert on_host(recordings, "iowa/clarinet", "clarinet", {"detector": detector}).clean >= 0.95


def test_interpolation_rescues_the_high_notes(recordings):
    score = on_host(recordings, "iowa/clarinet", "clarinet-classic", {"peak.interpolation": False})
    assert sum(midi > DB5 for midi in missed(score)) >= 5 and min(missed(score)) > A4


def test_normalization_adds_the_low_piano_notes(recordings):
    score = on_host(recordings, "iowa/piano", "piano-classic", {"normalization": False})
    assert 6 <= len(missed(score)) <= 9 and max(missed(score)) <= D3 + 1
