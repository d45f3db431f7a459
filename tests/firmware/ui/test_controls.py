"""The LED, the button and the switch, on the AVR image."""

import numpy as np
import pytest
from firmware.ui import pixels
from firmware.ui.pixels import filmed
from rig import RATE, melody, play, play_millivolts, silence, tone

from pitchgen.simulation.script import Drive, Press, Turn

LONG_S = 0.7
SWITCH_PINS = ("D2", "D3", "D5", "D6")


def test_an_overdriven_tone_lights_the_led_and_a_loud_one_does_not():
    millivolts = 1250 + np.concatenate([1000 * tone(69, 0.3), silence(0.2), 4950 * tone(64, 0.3)])
    run = play_millivolts(millivolts)
    assert run.pitches == [69, 64]
    ((lit_s, dark_s),) = run.led
    assert lit_s == pytest.approx(0.505, abs=0.01)
    assert dark_s == pytest.approx(0.95, abs=0.02)


def test_each_bouncing_press_moves_on_one_view_and_a_spike_none():
    spike = [Drive(1.7, "A2", "low"), Drive(1.708, "A2", "open")]
    _, screen = filmed(silence(2), script=[Press(0.1), Press(0.6, 0.05), Press(1.1, 0.3), *spike])
    seen = [np.maximum(*screen.pictures([t, t + 0.006])) for t in (0.1, 0.6, 1.1, 1.7, 2.2)]
    assert [pixels.view_of(p) for p in seen] == ["roll", "staff", "tuner", "roll", "roll"]


def test_a_long_press_replays_sixteen_notes_with_their_timing():
    rng = np.random.default_rng(1)
    parts = [
        part
        for n in range(18)
        for part in (
            tone(55 + 7 * n % 30, rng.uniform(0.08, 0.2)) * rng.uniform(0.4, 1),
            silence(rng.choice([0, 0.06, 0.11])),
        )
    ]
    take = np.concatenate(parts)
    take_s = len(take) / RATE
    # The room is not silent meanwhile, and Timer1 wraps both in the take and in the replay.
    heard = np.concatenate([take, silence(1.5), tone(90, 0.5), silence(take_s), tone(60, 0.2)])
    run, screen = filmed(heard, script=[Press(take_s + 0.1, LONG_S)])

    played = [note for note in run.notes if note.start_s < take_s][-16:]
    *replayed, after = [note for note in run.notes if note.start_s > take_s]
    assert [(n.midi, n.velocity) for n in replayed] == [(n.midi, n.velocity) for n in played]
    later_s = replayed[0].start_s - played[0].start_s
    for again, first in zip(replayed, played, strict=True):
        assert again.start_s - later_s == pytest.approx(first.start_s, abs=0.008)
        assert again.end_s - later_s == pytest.approx(first.end_s, abs=0.01)
    assert after.midi == 60 and not run.left_on

    during, at_end = screen.picture(take_s + 1.5), screen.picture()
    assert pixels.green(during[:12]).any() and not pixels.green(at_end[:12]).any()
    assert pixels.vivid(at_end[12:]).any()  # still the roll: a long press is not also a press


def test_a_replay_can_begin_in_mid_note_and_be_stopped_in_mid_note():
    played = np.concatenate([tone(60, 1.2), tone(67, 0.6)])
    run = play(played, script=[Press(1.0, LONG_S), Press(1.9, LONG_S)], tail_s=1.8)
    assert run.pitches == [60, 67, 60]
    assert run.notes[-1].end_s == pytest.approx(2.52, abs=0.03)
    assert not run.left_on


def test_a_replay_cuts_a_long_break_to_three_seconds():
    played = np.concatenate([tone(60, 0.1), silence(4.5), tone(62, 0.1)])
    run = play(played, script=[Press(4.8, LONG_S)], tail_s=4.2)
    assert run.pitches == [60, 62, 60, 62]
    assert run.notes[3].start_s - run.notes[2].end_s == pytest.approx(3, abs=0.01)


def test_a_long_press_before_any_note_does_nothing():
    assert play(tone(69, 0.2), script=[Press(-0.9, LONG_S)]).pitches == [69]


def test_a_turn_in_mid_note_transposes_the_next_and_leaves_none_hanging():
    script = [Turn(0.1, 7), Turn(0.4, 8), Turn(0.7, 0)]
    run, screen = filmed(melody([60] * 4, 0.24, 0.06), script=script)
    assert run.pitches == [60, 67, 68, 60]
    assert not run.left_on
    assert [pixels.amber(p[:12]).any() for p in screen.pictures([0, 0.3, 1])] == [
        False,
        True,
        False,
    ]


def test_pins_that_are_low_from_power_up_do_nothing():
    stuck = [Drive(-1.2, pin, "low") for pin in (*SWITCH_PINS, "A2")]
    run, screen = filmed(melody([60, 64]), script=[*stuck, Drive(0.7, "A2", "open")], tail_s=0.9)
    assert run.pitches == [60, 64]
    assert not pixels.amber(screen.picture()[:12]).any()
    assert pixels.vivid(screen.picture()[12:]).any()  # still the roll


def test_controls_work_on_other_pins_with_no_display():
    overrides = {
        "display.view": "none",
        "controls.led_pin": "D13",
        "controls.button_pin": "D10",
        "controls.switch_pins": ["A5", "A4", "D12", "D8"],
        "controls.switch_semitones": [-12, 0, 0, 0, 0, 0, 0, 0, 0, 3],
    }
    script = [Turn(0.3, 9), Press(0.3, LONG_S)]
    run = play(tone(69, 0.2), overrides=overrides, level_mv=1500, script=script, tail_s=1.1)
    assert run.pitches == [57, 72]
    assert run.led
