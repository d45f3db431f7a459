"""Programs and the bend range are sent again, for a synthesizer that missed the power-up."""

from functools import partial

import numpy as np
import pytest
from rig import melody, play, silence, tone

from pitchgen.midi.stream import PROGRAM_CHANGE
from pitchgen.simulation.usb import UsbHost
from pitchgen.simulation.usb_script import enumerate_device, listen, plug_in, read_midi, wait

SETTINGS = {"midi.pitch_bend": True, "midi.bend_range": 12, "midi.program": 72}
SEQUENCE = ["b06500", "b06400", "b0060c", "b02600", "b0657f", "b0647f"]
NO_REPEATS, PRO_MICRO = {"midi.repeat_bend_range": False}, {"board": "pro-micro"}
PROGRAMS = {1: 72, 2: 43, 3: 69, 4: 74}
BAND = SETTINGS | {"accompaniment": [{"program": it} for it in (43, 69, 74)]}


def after_the_note(run):
    return [message for message in run.messages if message.time_s > run.notes[0].end_s]


@pytest.mark.parametrize("preset", ["clarinet", "clarinet-classic"])
def test_the_range_alone_is_repeated_every_three_seconds_of_silence(preset):
    run = play(tone(69, 0.3), preset, SETTINGS, tail_s=6.5)
    later = after_the_note(run)
    assert [message.data.hex() for message in later] == 2 * SEQUENCE
    assert later[0].time_s - run.notes[0].end_s == pytest.approx(3, abs=0.05)


@pytest.mark.parametrize("board", ["uno", "pro-micro"])
def test_the_first_note_after_a_long_rest_has_every_channels_set_up_and_does_not_wait(board):
    sound = np.concatenate([tone(69, 0.3), silence(4), melody([72, 74])])
    band = BAND | {"board": board}
    run, plain = (play(sound, "clarinet", band | it) for it in ({}, NO_REPEATS))
    assert run.pitches == plain.pitches == [69, 72, 74]
    assert run.notes[1].start_s == pytest.approx(plain.notes[1].start_s, abs=0.001)
    for channel, program in PROGRAMS.items():
        sent = [it for it in run.messages if it.channel == channel and it.time_s > 4]
        assert [it.data[1] + 1 for it in sent if it.kind == PROGRAM_CHANGE] == [program]
        assert sent[0].kind == PROGRAM_CHANGE
        assert bytes([0xAF + channel, 6, 12]) in [it.data for it in sent]
    assert all(it.time_s < 0 for it in plain.messages if it.kind == PROGRAM_CHANGE)


def test_a_noise_does_not_use_the_repeat_up():
    knock = np.random.default_rng(0).uniform(-1, 1, 900)
    run = play(
        np.concatenate([silence(2.5), knock, silence(1.5), tone(72, 0.2)]), "clarinet", SETTINGS
    )
    last_s = [it.time_s for it in run.messages if it.kind == PROGRAM_CHANGE][-1]
    assert 0 < run.notes[0].start_s - last_s < 0.03


@pytest.mark.parametrize("board", ["uno", "pro-micro"])
@pytest.mark.parametrize("repeats", [{}, NO_REPEATS])
def test_a_host_that_starts_to_read_late_gets_every_channels_set_up(board, repeats):
    host = UsbHost(script=[*plug_in(), *enumerate_device(), *wait(3), *read_midi(True)])
    band = BAND | repeats | {"board": board}
    run = play(melody(range(62, 72)), "clarinet", band, peripherals=[host])
    got = [it.data for it in run.result(host).messages]
    for channel, program in PROGRAMS.items():
        assert {bytes([0xBF + channel, program - 1]), bytes([0xAF + channel, 6, 12])} <= set(got)


def test_a_host_that_comes_back_in_mid_tune_is_sent_the_set_up_again():
    script = [*listen(), *wait(1.5), *enumerate_device(), *read_midi(True)]
    run = play(
        melody(range(62, 66)), "clarinet", BAND | PRO_MICRO, peripherals=[UsbHost(script=script)]
    )
    later = [it for it in run.messages if it.kind == PROGRAM_CHANGE and it.time_s > 0]
    assert {it.channel: it.data[1] + 1 for it in later} == PROGRAMS


def test_simulate_says_when_its_own_usb_host_misses_messages(monkeypatch):
    deaf = partial(UsbHost, script=[*listen(), *wait(1), *read_midi(False)])
    monkeypatch.setattr("pitchgen.simulation.run.UsbHost", deaf)
    run = play(melody([62, 64]), "clarinet", PRO_MICRO, strict=False)
    assert run.faults == ("the USB host did not get 4 of the messages that the board sent",)


def test_the_repeats_can_be_turned_off_and_the_range_may_be_24():
    settings = SETTINGS | {"midi.bend_range": 24, "midi.repeat_bend_range": False}
    run = play(
        tone(lambda t: 69 + np.interp(t, [0.2, 0.5], [0, 1]), 0.7), "clarinet", settings, tail_s=3.3
    )
    assert after_the_note(run) == []
    assert "b00618" in [message.data.hex() for message in run.messages]
    assert run.messages[-2].bend == pytest.approx(8192 / 24, abs=20)


def test_legato_leaves_the_bend_alone_while_the_old_key_is_held():
    sound = tone(lambda t: np.where(t < 0.3, 62.3, 67), 0.6)
    run = play(sound, "clarinet", {"midi.pitch_bend": True, "midi.legato": True})
    assert run.pitches == [62, 67]
    at = next(i for i, it in enumerate(run.messages) if it.is_note_on and it.data[1] == 67)
    before, _, off, after = run.messages[at - 1 : at + 3]
    assert before.bend > 800 and off.is_note_off and abs(after.bend) < 400
