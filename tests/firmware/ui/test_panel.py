"""The driver against panels that differ, and the model against drivers that are wrong."""

import numpy as np
import pytest
from firmware.ui import pixels
from firmware.ui.avr_program import compile_avr
from firmware.ui.pixels import filmed
from PIL import Image
from rig import BOOT_S, silence, tone

from pitchgen.errors import InputError
from pitchgen.simulation.screen import Panel, check_screenshot
from pitchgen.simulation.script import Reset
from pitchgen.spec.sections.display import Display

CARD = {"display.view": "test"}
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)


def card(overrides=(), **panel):
    overrides = {**CARD, **dict(overrides)}
    run, screen = filmed(tone(69, 0.1), overrides=overrides, panel=Panel(**panel), tail_s=0.1)
    assert run.pitches == [69]
    return screen.picture()


def whole_edges(picture):
    white = pixels.white(picture)
    edges = {"top": white[0], "bottom": white[-1], "left": white[:, 0], "right": white[:, -1]}
    return {name for name, edge in edges.items() if edge.all()}


def first_bars(picture):
    return [tuple(picture[40, picture.shape[1] * n // 16 + 2]) for n in (1, 3, 5)]


def is_right(picture):
    upright = pixels.near(picture[2, 80], "1c2848")  # the banner
    return upright and len(whole_edges(picture)) == 4 and first_bars(picture) == [RED, GREEN, BLUE]


NO_SEESAW = {
    "display.tab": "green",
    "display.rotation": 0,
    "display.spi_divider": 8,
    "display.seesaw": False,
}
OTHER_PINS = {
    "display.cs_pin": "A1",
    "display.dc_pin": "D4",
    "display.reset_pin": "none",
    "display.sd_cs_pin": "D10",
    "controls.button_pin": "none",
}


@pytest.mark.parametrize(
    ("overrides", "shape"),
    [
        ({}, (128, 160)),
        ({"display.tab": "green", "display.rotation": 3, "display.spi_divider": 4}, (128, 160)),
        (NO_SEESAW, (160, 128)),
        ({"display.tab": "red", "display.rotation": 2, **OTHER_PINS}, (160, 128)),
    ],
)
def test_the_card_is_right_on_the_panel_that_the_spec_describes(overrides, shape):
    picture = card(overrides)
    assert picture.shape[:2] == shape
    assert is_right(picture)


def test_the_card_shows_a_shifted_panel():
    picture = card(module=Display(column_offset=2, row_offset=1))
    assert whole_edges(picture) == set()
    assert pixels.white(picture[-3, :-1]).all() and pixels.white(picture[:-2, -2]).all()


def test_the_card_shows_swapped_colours():
    assert first_bars(card(module=Display(tab="red"))) == [BLUE, GREEN, RED]


def test_a_panel_that_stays_white_at_8_mhz_works_with_a_higher_divider():
    assert pixels.white(card(fastest_hz=4e6)).all()
    slower = {"display.tab": "green", "display.rotation": 3, "display.spi_divider": 4}
    assert is_right(card(slower, fastest_hz=4e6))


def test_the_second_shield_is_woken_and_a_stuck_bus_hangs_nothing():
    assert is_right(card(seesaw=True))
    assert is_right(card(i2c="stuck"))


def test_the_second_shield_stays_dark_if_it_is_not_woken():
    assert not card(NO_SEESAW, seesaw=True).any()


@pytest.mark.parametrize("seesaw", [False, True])
def test_the_picture_comes_whole_within_a_second_and_again_after_a_reset(seesaw):
    panel = Panel(film=True, seesaw=seesaw)
    _, screen = filmed(silence(0.8), overrides=CARD, panel=panel, script=[Reset(0.1)])
    for picture in screen.pictures(np.arange(-BOOT_S, 1.1, 0.02)):
        assert np.ptp(picture) == 0 or is_right(picture)  # never the memory's noise
    assert is_right(screen.picture(1 - BOOT_S))
    assert is_right(screen.picture(1.1))


def test_a_screenshot_is_the_last_picture_and_a_gif_is_the_film(tmp_path):
    run, screen = filmed(np.concatenate([silence(0.2), tone(69, 0.3)]))
    screen.save(tmp_path / "last.PNG")
    screen.save(tmp_path / "film.gif", scale=2)
    assert np.array_equal(Image.open(tmp_path / "last.PNG"), screen.picture())

    with Image.open(tmp_path / "film.gif") as film:
        time_s = 0.0
        for frame in range(film.n_frames):
            film.seek(frame)
            shown = np.asarray(film.convert("RGB"))[::2, ::2]
            assert np.array_equal(shown, screen.picture(round(time_s, 2)))
            time_s += film.info["duration"] / 1000
    assert time_s == pytest.approx(run.end_s + 1, abs=0.08)


def test_a_screenshot_needs_a_screen_and_a_name_that_suits_it(tmp_path):
    with pytest.raises(InputError, match=r"End it in \.png, or \.gif"):
        check_screenshot(tmp_path / "screen.jpg")
    (tmp_path / "notes.png").write_text("my notes")
    with pytest.raises(InputError, match="is not a screenshot that pitchgen made"):
        check_screenshot(tmp_path / "notes.png")
    with pytest.raises(InputError, match=r"Set display\.view"):
        filmed(silence(0.1), overrides={"display.view": "none"})


DRIVER = """
#include <avr/io.h>
#include <util/delay.h>
void data(uint8_t byte) { SPDR = byte; loop_until_bit_is_set(SPSR, SPIF); }
void command(uint8_t code) { PORTB &= ~1; data(code); PORTB |= 1; }
void span(uint8_t code, uint8_t a, uint8_t b) { command(code); data(0); data(a); data(0); data(b); }
#define wait _delay_ms
int main() {
  PORTD = 0x10; PORTB = 0x03; DDRB = 0x2f; SPCR = 0x50;
  %s;
  for (;;) asm volatile("sei\\n sleep");
}
"""
AWAKE = "wait(121); command(0x11); wait(121); command(0x29);"


def drive(folder, program):
    elf = compile_avr(folder, {"main.cpp": (DRIVER % program).encode()})
    return filmed(silence(0.01), firmware=elf, strict=False, boot_s=0.3, tail_s=0)


@pytest.mark.parametrize(
    ("program", "complaint"),
    [
        ("wait(119); command(0x11)", "11h: it needs 120 ms after power-up"),
        ("wait(121); command(0x01); wait(119); command(0x11)", "11h: it needs 120 ms after reset"),
        ("wait(121); PORTB = 1; wait(1); PORTB = 3; command(0x11)", "120 ms after reset"),
        ("wait(121); command(0x11); wait(119); command(0x29)", "120 ms after sleep-out"),
        ("PORTB = 1; PORTB = 3", "shorter than 10 us"),
        (AWAKE + "span(0x2a, 0, 128)", "past the panel's memory"),
        (AWAKE + "SPDR = 0; PORTB &= ~1", "changed within a byte"),
        (AWAKE + "SPCR |= 4; command(0)", "rising edge"),
    ],
)
def test_the_model_complains_of_a_wrong_driver(tmp_path, program, complaint):
    (fault,) = drive(tmp_path, program)[0].faults
    assert complaint in fault


def test_the_model_fills_a_window_row_by_row_in_the_18_bits_of_a_reset(tmp_path):
    colours = [RED, GREEN, BLUE, (255, 255, 0)]
    pixel_data = "".join(f"data({level});" for colour in colours for level in colour)
    window = "command(0x36); data(0xa0); span(0x2a, 150, 151); span(0x2b, 3, 4); command(0x2c);"
    run, screen = drive(tmp_path, AWAKE + window + pixel_data)
    assert not run.faults
    assert [tuple(p) for p in screen.picture()[3:5, 150:152].reshape(4, 3)] == colours
