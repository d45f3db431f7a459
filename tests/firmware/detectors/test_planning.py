"""The published detectors' plans, and their refusals."""

import re
from contextlib import suppress

import pytest
from firmware.detectors.host_build import DETECTORS
from hypothesis import given, settings
from hypothesis import strategies as st
from rig import plan_for

from pitchgen.errors import SpecError
from pitchgen.firmware.render import render_sources
from pitchgen.spec import presets


def refusal(preset, overrides):
    with pytest.raises(SpecError) as caught:
        plan_for(preset, overrides)
    (problem,) = caught.value.problems
    return problem


def test_classic_presets_are_the_published_ones():
    clarinet, piano = plan_for("clarinet-classic"), plan_for("piano-classic")
    assert (clarinet.lag_min, clarinet.lag_max, clarinet.window) == (6, 62, 200)
    assert (piano.lag_max, piano.window) == (99, 200)
    assert clarinet.tunables["kThresholdQ12"] == round(4096 * 2 / 3)
    assert piano.tunables["kThresholdQ12"] == round(4096 * 0.8)


@pytest.mark.parametrize("detector", DETECTORS)
def test_every_preset_but_the_whole_piano_takes_every_detector(detector):
    for name in set(presets.names()) - {"piano"}:
        assert "Reach" not in dict(plan_for(name, {"detector": detector}).facts), name


@pytest.mark.parametrize(
    ("detector", "folders"),
    [
        ("autocorrelation", "autocorrelation products segmentation windowed"),
        ("amdf", "amdf segmentation windowed"),
        ("yin", "products segmentation windowed yin"),
        ("mpm", "mpm products segmentation windowed"),
        ("consensus", "consensus mpm products windowed yin"),
    ],
)
def test_only_the_chosen_detector_is_compiled(detector, folders):
    paths = render_sources(plan_for("clarinet", {"detector": detector}))
    found = {path.split("/")[1] for path in paths if path.startswith("detectors/")}
    assert sorted(found) == folders.split()


@pytest.mark.parametrize("detector", DETECTORS)
def test_range_that_is_too_wide_is_told_a_low_note_that_fits(detector):
    problem = refusal("piano", {"detector": detector})
    low = re.search(r"Raise range\.low to (\S+),", problem.message)[1]
    assert plan_for("piano", {"detector": detector, "range.low": low}).detector.layout.lags < 252


@pytest.mark.parametrize(
    ("overrides", "key", "words"),
    [
        ({"window": 100}, "window", "under two periods of Eb3 (124 samples)"),
        ({"window": 600}, "window", "Lower window to 510"),
        ({"range.high": "G7"}, "range.high", "Lower range.high to D7, or set sample_rate to 19231"),
        ({"range.low": "C0", "range.high": "C3", "window": "auto"}, "range.low", "to A0"),
        ({"detector": "consensus", "range.low": "F1", "window": 500}, "window", "over 100 ms"),
        ({"range.high": "G3", "window": 124}, "normalization", "Turn normalization on"),
        ({"range.high": "E3", "peak.taper_percent": 100}, "peak.taper_percent", "Lower peak."),
    ],
)
def test_refusal_names_the_key_and_the_fix(overrides, key, words):
    problem = refusal("clarinet-classic", overrides)
    assert problem.key == key and words in problem.message


def test_plan_says_which_notes_are_lost_without_normalization():
    facts = dict(plan_for("piano-classic", {"normalization": False}).facts)
    assert facts["Reach"].startswith("no note under D3")


@pytest.mark.parametrize(
    ("detector", "key", "value"),
    [
        ("streaming", "peak.threshold", 0.5),
        ("streaming", "segmentation.floor", 10),
        ("yin", "peak.clarity", 0.9),
        ("amdf", "peak.taper_percent", 10),
        ("consensus", "segmentation.hold_ms", 60),
        ("mpm", "amdf.octave_check", False),
        ("autocorrelation", "consensus.release_ms", 100),
    ],
)
def test_key_that_the_detector_would_ignore_is_refused(detector, key, value):
    problem = refusal("clarinet", {"detector": detector, key: value})
    assert problem.key == key and f"no effect with detector {detector}" in problem.message


def test_display_does_not_change_the_pace():
    assert (
        plan_for("piano-classic").detector
        == plan_for("piano-classic", {"display.view": "none"}).detector
    )


@settings(max_examples=200)
@given(
    detector=st.sampled_from(DETECTORS),
    low=st.integers(10, 115),
    span=st.integers(1, 60),
    rate=st.sampled_from(["auto", 9615, 19231, 38462]),
    window=st.just("auto") | st.integers(16, 600) | st.integers(16, 4096),
    normalization=st.booleans(),
)
def test_any_plan_fits_the_firmware_types(detector, low, span, rate, window, normalization):
    times = {"consensus.release_ms" if detector == "consensus" else "segmentation.hold_ms": 500}
    overrides = {
        "detector": detector,
        "range.low": low,
        "range.high": min(low + span, 127),
        "sample_rate": rate,
        "window": window,
        "normalization": normalization,
    }
    with suppress(SpecError):
        plan = plan_for("clarinet", overrides | times)
        part, layout = plan.detector, plan.detector.layout
        assert plan.lag_max >> layout.decimations < layout.lags <= 252
        assert layout.lags < layout.length <= 510
        assert 0 < part.pace.blocks_per_hop < 256
        assert all(0 <= it.value < 256 for it in part.constants if it.type == "uint8_t")
