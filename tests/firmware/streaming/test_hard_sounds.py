"""Sounds that fool tuners and audio-to-MIDI tools, on the AVR image."""

import numpy as np
import pytest
from firmware.streaming.sounds import heard
from rig import BOOT_S, RATE, melody, play, play_millivolts, silence, tone


@pytest.mark.parametrize("preset", ["clarinet", "piano"])
@pytest.mark.parametrize("bias_mv", [1250, 1650, 2500])
def test_any_bias_gives_the_same_notes_and_a_step_in_it_none(preset, bias_mv):
    notes = 700 * melody([57, 76], 0.25)
    rest = silence(0.3)
    sound = np.concatenate([rest, notes, rest - 500, notes - 500, rest])
    assert play_millivolts(bias_mv + sound, preset).pitches == [57, 76] * 2


@pytest.mark.parametrize("preset", ["bass", "piano"])
@pytest.mark.parametrize("mains_hz", [50, 60])
def test_hum_from_power_up_is_no_note_and_hides_none(preset, mains_hz):
    played = 200 * np.concatenate([silence(BOOT_S + 0.6), melody([31, 35], 0.5, 0.4)])
    phase = 2 * np.pi * mains_hz * np.arange(len(played)) / RATE
    hum = 20 * (np.sin(phase) + 0.5 * np.sin(2 * phase) + 0.4 * np.sin(3 * phase))
    run = play_millivolts(1250 + hum + played, preset, start_s=-BOOT_S, tail_s=0.0)
    assert run.pitches == [31, 35]
    assert not run.left_on


def test_a_fixed_gate_shuts_out_what_is_under_it():
    clips = [0.2 * tone(60, 0.2), tone(62, 0.2)]
    assert heard(clips, "clarinet") == [[60], [62]]
    assert heard(clips, "clarinet", {"input.gate": 250}) == [[], [62]]


@pytest.mark.parametrize("preset", ["clarinet", "piano", "guitar"])
def test_an_overdriven_tone_is_the_right_note_and_lights_the_led(preset):
    run = play(melody([52, 69, 84], 0.25, 0.2), preset, level_mv=3 * 1650)
    assert run.pitches == [52, 69, 84]
    for note in run.notes:
        assert any(start <= note.start_s + 0.05 <= end for start, end in run.led)


@pytest.mark.parametrize(
    ("overrides", "a4", "clock_error"),
    [
        ({"a4": 415}, 415, 0),
        ({"a4": 442}, 442, 0),
        ({"clock_trim": 0.5}, 440, 0.5),
        ({"clock_trim": -0.5}, 440, -0.5),
    ],
)
def test_the_reference_and_the_clock_are_the_specs(overrides, a4, clock_error):
    sound = tone(69, 0.3, a4=a4)
    run = play(sound, "clarinet", overrides, clock_error=clock_error, readings=True, tail_s=0.1)
    steady = run.readings[(run.readings["time_s"] > 0.1) & (run.readings["time_s"] < 0.25)]
    assert run.pitches == [69]
    assert abs(steady["pitch_q8"].mean() / 256 - 69) < 0.02  # uncorrected, 0.08 or more


def test_a_bright_tone_that_aliases_within_the_range_is_its_own_note():
    pitches = list(range(92, 99))
    assert play(melody(pitches, 0.25, 0.2), "clarinet", {"range.high": 98}).pitches == pitches


@pytest.mark.parametrize("cents", [-30, 30])
def test_a_player_who_is_out_of_tune_is_soon_answered_as_quickly(cents):
    pitches = [62, 67, 71, 74] * 4
    run = play(melody([note + cents / 100 for note in pitches], 0.5, 0.25))
    assert run.pitches == pitches
    delays = [note.start_s % 0.75 for note in run.notes]
    assert max(delays) < 0.07 and max(delays[-4:]) < 0.035


def test_a_low_note_is_not_heard_again_when_the_next_begins():
    tuba = {"range.low": 28, "range.high": 58, "sample_rate": "auto", "window": "auto"}
    pitches = [34, 45, 35, 40, 28, 39]
    assert play(melody(pitches, 0.5, 0.25), "clarinet", tuba).pitches == pitches
