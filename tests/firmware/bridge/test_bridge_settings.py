"""The spec's usb section, and the plan that follows from it."""

import pytest
from hypothesis import given
from hypothesis import settings as budget
from hypothesis import strategies as st
from rig import plan_for

from pitchgen.errors import SpecError
from pitchgen.firmware.render import render_bridge_sources
from pitchgen.planning.bridge import plan_bridge
from pitchgen.spec.loader import load


def plan(overrides=()):
    return plan_bridge(load(instrument="clarinet", overrides=overrides))


def header(overrides=()):
    return render_bridge_sources(plan(overrides))["usb/settings.h"].decode()


@pytest.mark.parametrize("baud", [31250, 38400, 57600, 115200])
def test_both_chips_divide_the_baud_rate_alike(baud):
    bridge, instrument = plan({"midi.baud": baud}), plan_for("clarinet", {"midi.baud": baud})
    assert bridge.uart_divisor == instrument.uart_divisor
    assert bridge.uart_double == instrument.uart_double
    assert 2e6 / (2 - bridge.uart_double) / (bridge.uart_divisor + 1) == pytest.approx(baud, 0.022)


@pytest.mark.parametrize(
    ("baud", "stock"), [(31250, 31250), (38400, 38462), (57600, 58824), (115200, 117647)]
)
def test_the_328p_sends_at_the_rate_at_which_arduinos_16u2_firmware_listens(baud, stock):
    plan = plan_for("clarinet", {"midi.baud": baud})
    assert round(2e6 / (2 - plan.uart_double) / (plan.uart_divisor + 1)) == stock


@pytest.mark.parametrize("board", ["metro", "nano", "nano-old"])
def test_a_board_without_a_16u2_is_offered_the_alternatives(board):
    with pytest.raises(SpecError, match=r"board: .* no ATmega16U2.*serial MIDI.*DIN MIDI"):
        plan({"board": board})


def test_the_source_warns_of_a_test_id_and_of_no_other():
    assert "private testing only" in header()
    assert "private testing only" not in header({"usb.id": "1209:7c01"})


@pytest.mark.parametrize("written", ["1209:0010", "'1209:0010'", "0x1209:0x0010"])
def test_ids_in_a_file_are_hex(tmp_path, written):
    path = tmp_path / "flute.yaml"
    path.write_text(f"range: {{low: C4, high: C6}}\nusb:\n  id: {written}\n")
    bridge = plan_bridge(load(path))
    assert (bridge.vendor_id, bridge.product_id) == (0x1209, 0x10)


@pytest.mark.parametrize(
    "name", ["007", "1.50", "no", "${HOME}", "a */ b", "\uff26löte №²", 'a "b"']
)
def test_a_name_in_a_file_stays_text(tmp_path, name):
    path = tmp_path / "flute.yaml"
    path.write_text(f"range: {{low: C4, high: C6}}\nusb:\n  product: {name}\n", encoding="utf-8")
    assert plan_bridge(load(path)).product == name


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("usb.product", "two\nlines", "not text"),
        ("usb.product", "a\0b", "not text"),
        ("usb.manufacturer", "a\u2028b", "not text"),
        ("usb.product", "x" * 127, "127 UTF-16 characters, and USB allows 126"),
        ("usb.product", "🎷" * 64, "128 UTF-16 characters"),
        ("usb.product", " ", "empty"),
        ("usb.id", "1209", "four hex digits"),
        ("usb.id", "1209:1", "four hex digits"),
        ("usb.id", "0000:0001", "no vendor"),
        ("usb.jumper_selects", "serial", "Set usb.mode to jumper"),
    ],
)
def test_a_setting_that_cannot_be_carried_is_refused(key, value, cause):
    with pytest.raises(SpecError, match=f"{key}: .*{cause}"):
        plan({key: value})


@budget(max_examples=40)
@given(st.text(min_size=1, max_size=70).map("<{}>".format))
def test_any_name_becomes_numbers_or_is_refused(name):
    try:
        text = header({"usb.product": name})
    except SpecError as error:
        assert [problem.key for problem in error.problems] == ["usb.product"]
        assert not name.isprintable() or len(name.encode("utf-16-le")) > 252
        return
    units = text.split("kProduct[] = {")[1].split("}")[0].split(",")[:-1]
    assert b"".join(int(unit).to_bytes(2, "little") for unit in units) == name.encode("utf-16-le")
