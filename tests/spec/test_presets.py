"""Finding a preset, and the sounds that it is scored on."""

import pytest

from pitchgen.errors import InputError
from pitchgen.evaluation.datasets.instruments import fits, instrument_of
from pitchgen.spec.loader import load

LABELS = (
    "bass", "bass_clarinet", "bassoon", "banjo", "double_bass", "electric_guitar", "guitar",
    "harmonica", "horn", "sax", "tin whistle", "trombone", "tuba", "viola", "violin",
)  # fmt: skip


@pytest.mark.parametrize(
    ("preset", "program", "labels"),
    [
        ("oboe", 69, []),
        ("bassoon", 71, ["bassoon"]),
        ("tenor-sax", 67, ["sax"]),
        ("trombone", 58, ["trombone"]),
        ("tuba", 59, ["tuba"]),
        ("horn", 61, ["horn"]),
        ("recorder", 75, []),
        ("harmonica", 23, ["harmonica"]),
        ("whistle", 79, ["tin whistle"]),
        ("viola", 42, ["viola"]),
        ("double-bass", 44, ["double_bass"]),
        ("ukulele", 25, []),
        ("banjo", 106, ["banjo"]),
        ("guitar-drop-d", 26, ["electric_guitar", "guitar"]),
        ("bass", 34, ["bass", "electric_guitar", "guitar"]),
    ],
)
def test_a_preset_is_scored_on_its_own_instrument(preset, program, labels):
    spec = load(instrument=preset)
    assert instrument_of(spec).program == program
    assert [label for label in LABELS if fits(spec, label)] == labels


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("sax", "alto-sax or tenor-sax"),
        ("Saxophone", "alto-sax or tenor-sax"),
        ("tenor saxophone", "tenor-sax"),
        ("french horn", "horn"),
        ("tin-whistle", "whistle"),
        ("ukelele", "ukulele"),
        ("clarinet-clasic", "clarinet-classic"),
    ],
)
def test_a_near_name_suggests_its_presets(typed, meant):
    with pytest.raises(InputError, match=rf"Did you mean {meant}\?"):
        load(instrument=typed)
