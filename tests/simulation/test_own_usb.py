"""Whatever its host does, an ATmega32U4 keeps listening, and leaves the host no note on."""

import numpy as np
import pytest
from rig import melody, play, silence, tone

from pitchgen.midi.pairing import pair_notes
from pitchgen.simulation.script import Hang, Reset
from pitchgen.simulation.usb import UsbHost
from pitchgen.simulation.usb_script import (
    CONFIGURATION,
    WHOLE,
    enumerate_device,
    get_descriptor,
    listen,
    open_port,
    plug_in,
    read_midi,
    set_dtr,
    set_line_coding,
    suspend,
)

LEONARDO = {"board": "leonardo"}
NOTES = [60, 64, 67, 72]  # 0.3 s apart, each 0.2 s long
IN_THE_SECOND, AFTER_THE_THIRD = "at 0.4", "at 0.86"


def played(steps, sound=None, **options):
    host = UsbHost(script=steps)
    sound = melody(NOTES) if sound is None else sound
    run = play(sound, "clarinet", LEONARDO, peripherals=[host], **options)
    return run, run.result(host)


@pytest.fixture(scope="module")
def undisturbed():
    return played(listen())


def test_the_packet_is_ahead_of_the_din_socket_and_carries_the_same(undisturbed):
    run, seen = undisturbed
    assert run.pitches == NOTES
    assert [it.data for it in seen.messages] == [it.data for it in seen.wire]
    for packet, wire in zip(run.notes, pair_notes(seen.wire, run.end_s).notes, strict=True):
        assert 0 < wire.start_s - packet.start_s < 0.002


HOSTS = {
    "no host": (plug_in(), []),
    "never reads": (plug_in() + enumerate_device(), []),
    "stops reading": (
        [*listen(), IN_THE_SECOND, *read_midi(False), AFTER_THE_THIRD, *read_midi(True)],
        NOTES,
    ),
    "opens the port and does not read it": ([*listen(), *set_dtr(True)], NOTES),
    "suspends": (
        [*listen(), IN_THE_SECOND, *suspend(), AFTER_THE_THIRD, "wake", "wait 0.02", "resume"],
        [60, 64, 72],
    ),
    "resets the bus": ([*listen(), IN_THE_SECOND, *enumerate_device()], NOTES),
    "asks without pause": ([*listen(), "at 0", *get_descriptor(CONFIGURATION, WHOLE) * 60], NOTES),
}


@pytest.mark.parametrize("host", HOSTS)
def test_no_host_costs_a_sample_delays_the_detector_or_keeps_a_note(undisturbed, host):
    script, heard = HOSTS[host]
    run, seen = played(script)
    assert (run.pitches, run.left_on, run.lost_samples, run.resets) == (heard, (), 0, ())
    din, usual = (pair_notes(it.wire, run.end_s).notes for it in (seen, undisturbed[1]))
    assert [note.midi for note in din] == NOTES
    assert [it.start_s for it in din] == pytest.approx([it.start_s for it in usual], abs=0.004)


def test_a_host_that_reads_again_after_the_queue_has_filled_is_left_no_note():
    trill = melody([60, 67] * 20, 0.06, 0.03)
    sound = np.concatenate([trill, silence(0.2), tone(72, 0.2)])
    run, seen = played([*listen(), "at 0.05", *read_midi(False), "at 3.7", *read_midi(True)], sound)
    assert len(seen.wire) > len(seen.messages) + 60
    assert (run.pitches[0], run.pitches[-1], run.left_on, run.lost_samples) == (60, 72, (), 0)


@pytest.mark.parametrize("step", [Reset(0.1), Hang(0.1)], ids=["reset", "watchdog"])
def test_a_board_that_restarts_in_mid_note_returns_to_the_bus_and_ends_it(step):
    sound = np.concatenate([tone(60, 0.2), silence(1.4), tone(72, 0.2)])
    run, _ = played(listen(), sound, script=[step])
    assert (run.pitches, len(run.resets)) == ([60, 72], 1)
    assert run.notes[0].end_s < 1


def test_a_touch_in_mid_note_ends_it_before_the_board_leaves():
    touch = [*open_port(9600), *set_line_coding(1200), *set_dtr(False)]
    run, _ = played([*listen(), "at 0.1", *touch], tone(60, 0.3))
    ((reset_s, cause),) = run.resets
    assert (run.pitches, cause) == ([60], "watchdog")
    assert run.notes[0].end_s < 0.15 < reset_s < 1  # `flash` waits 3 s


ATTACH = """UHWCON = 1; USBCON = 0xA0; PLLFRQ = 4; PLLCSR = 0x12; while (!(PLLCSR & 1));
USBCON = 0x90; UDCON = 0; UENUM = 6; UECFG1X = 0x36"""


@pytest.mark.parametrize(
    ("piece", "replacement", "complaint"),
    [
        ("", "", None),
        ("UHWCON = 1", "", "regulator is off"),
        ("0x12", "0x06", "does not halve"),
        ("PLLFRQ = 4", "PLLFRQ = 10", "its 48 MHz"),
        ("!(PLLCSR & 1)", "0", "before the PLL had locked"),
        ("0x90", "0x80", "never attached"),
        ("UDCON = 0", "UDCON = 4", "low speed"),
        ("UENUM = 6", "UENUM = 7", "no endpoint 7"),
        ("0x36", "0x42", "over 64 bytes"),
        (
            "UENUM = 6",
            "UENUM = 1; UECFG1X = 0x56; for (; UENUM < 4; UECFG1X = 0x36) ++UENUM",
            "832",
        ),
    ],
)
def test_the_harness_holds_the_32u4s_registers_to_the_datasheet(
    run_c, piece, replacement, complaint
):
    body = ATTACH.replace(piece, replacement)
    faults = run_c(body, board="leonardo", peripherals=[UsbHost(script=[])], strict=False).faults
    assert complaint in faults[0] if complaint else faults == ()
