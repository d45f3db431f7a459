"""Pins and layouts, which need no build."""

import runpy
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pitchgen.errors import SpecError
from pitchgen.planning.ui import plan_ui
from pitchgen.spec.loader import load
from pitchgen.spec.model import Range, Spec
from pitchgen.spec.sections.display import Display


def planned(*overrides, instrument="clarinet"):
    return plan_ui(load(instrument=instrument, overrides=overrides))


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("controls.led_pin=D1", "carries MIDI"),
        ("controls.button_pin=d0", "UART's RX"),
        ("controls.led_pin=D13", "SCK of the panel's SPI bus"),
        ("display.dc_pin=D12", "MISO"),
        ("input.pin=A4", "set display.seesaw to off"),
        ("input.pin=A2", "also controls.button_pin"),
        ("controls.button_pin=A0", "also input.pin"),
        ("controls.led_pin=D9", "also display.reset_pin"),
        ("display.cs_pin=D2", "also controls.switch_pins"),
        ("controls.switch_pins=[D2, D3, D5, D2]", "D2 is listed twice"),
    ],
)
def test_a_clash_points_at_what_the_user_wrote_and_offers_free_pins(override, cause):
    with pytest.raises(SpecError) as raised:
        planned(override)
    (problem,) = raised.value.problems
    assert problem.key == override.partition("=")[0]
    assert cause in problem.message
    assert "A1" in problem.message and "A3" in problem.message


def test_slave_select_cannot_be_an_input():
    with pytest.raises(SpecError, match="D10 must be an output"):
        planned("display.cs_pin=A1", "controls.button_pin=D10")


def test_all_clashes_come_at_once():
    with pytest.raises(SpecError) as raised:
        planned("controls.led_pin=D0", "controls.button_pin=D11", "display.dc_pin=D9")
    assert len(raised.value.problems) == 3


def test_what_is_left_out_frees_its_pins_and_its_memory():
    bare = planned(
        "display.view=none",
        "input.pin=A5",
        "controls.led_pin=D13",
        "controls.button_pin=none",
        "controls.switch_pins=none",
    )
    assert bare.views == ()
    assert bare.ram_bytes < 20
    assert planned("display.seesaw=off", "input.pin=A4").views


@pytest.mark.parametrize(
    ("overrides", "views"),
    [
        (["display.view=tuner"], ("tuner", "roll", "staff")),
        (["display.view=test"], ("test", "roll", "staff", "tuner")),
        (["display.view=staff", "controls.button_pin=none"], ("staff",)),
    ],
)
def test_the_button_starts_from_the_specs_view(overrides, views):
    assert planned(*overrides).views == views


def test_offsets_and_colour_order_overrule_the_tab():
    panel = planned("display.tab=green", "display.row_offset=3", "display.color_order=rgb").panel
    assert (panel.column_offset, panel.row_offset, panel.bgr) == (2, 3, False)


@pytest.mark.parametrize(
    ("low", "high", "clef"),
    [(53, 93, "treble"), (55, 103, "treble"), (40, 67, "bass"), (21, 108, "grand")],
)
def test_the_clef_suits_the_range(low, high, clef):
    assert plan_ui(Spec(range=Range(low=low, high=high))).staff.clef == clef


def test_any_name_becomes_letters_that_the_font_has():
    spec = Spec(range=Range(low=60, high=72)).model_copy(update={"name": 'flûte "*/\\ à-bec 1234'})
    assert plan_ui(spec).title == "FLUTE A BEC 1234"


@given(
    ends=st.lists(st.integers(21, 108), min_size=2, max_size=2, unique=True).map(sorted),
    rotation=st.sampled_from([0, 1]),
    clef=st.sampled_from(["auto", "treble", "bass", "grand"]),
    shift=st.integers(-24, 24),
)
def test_any_range_stays_on_the_screen(ends, rotation, clef, shift):
    display = Display(rotation=rotation, clef=clef, staff_transpose=shift)
    ui = plan_ui(Spec(range=Range(low=ends[0], high=ends[1]), display=display))
    roll, staff, height = ui.roll, ui.staff, ui.panel.height

    reach = roll.bar_height // 2 + 2
    assert roll.top <= roll.rows[-1] - reach and roll.rows[0] + reach < height
    assert all(lower > higher for lower, higher in pairwise(roll.rows))
    assert roll.lines
    assert all(a[1] - b[1] >= 8 for a, b in pairwise(roll.lines))

    reach = 5 * staff.rows_per_step // 2
    rows = (staff.highest_step - staff.lowest_step) * staff.rows_per_step + staff.gap
    assert roll.top <= staff.highest_row - reach and staff.highest_row + rows + reach < height
    bottom, top = {"treble": (37, 45), "bass": (25, 33), "grand": (25, 45)}[staff.clef]
    assert staff.lowest_step <= bottom - 4 and top + 4 <= staff.highest_step


def test_the_glyph_headers_are_what_their_script_draws():
    script = runpy.run_path(str(Path(__file__).parents[3] / "tools" / "draw_glyphs.py"))
    for path, text in script["headers"]().items():
        assert path.read_text() == text, "run tools/draw_glyphs.py"
