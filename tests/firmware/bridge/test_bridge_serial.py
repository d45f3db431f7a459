"""The serial side, and the way back from it to MIDI."""

import random

import pytest
from firmware.bridge.scripted_host import (
    close_port,
    dtr,
    keys,
    off,
    on,
    open_port,
    plug,
    received,
    run_script,
    start_wire,
    tune,
    wire,
    write,
)

from pitchgen.simulation.usb_script import (
    CONFIGURATION,
    DEVICE,
    STRING,
    enumerate_device,
    listen,
    set_line_coding,
    wait,
)

JUMPER = {"usb.mode": "jumper"}


def test_a_monitor_gets_the_bytes_and_midi_returns_when_it_closes():
    watching = open_port(31250) + wire(tune([62]) + on(64)[:2]) + close_port()
    seen = plug(listen() + wire(on(60)) + watching + wire(on(64)[2:] + off(64) + tune([65])))
    assert seen.serial == tune([62]) + on(64)[:2]
    assert received(seen) == tune([60]) + off(64) + tune([65])
    assert len(seen.dtr_resets_s) == 1


@pytest.mark.parametrize("says", [[], write(b"AT\r")], ids=["silent", "modem manager"])
def test_a_program_that_probes_the_port_leaves_midi_working(says):
    probe = open_port(115200) + says + wait(0.01) + close_port()
    seen = plug(listen() + wire(on(60)) + probe + wait(0.013) + wire(tune([62])))
    assert received(seen) == tune([60, 62])


def test_a_line_coding_alone_is_not_an_open_port():
    seen = plug(listen() + wire(on(60)) + set_line_coding(9600) + wire(off(60)))
    assert received(seen) == tune([60])
    assert seen.dtr_resets_s == ()


def test_only_a_rising_dtr_resets_the_328p():
    assert len(plug(listen() + dtr(True) * 2 + dtr(False) * 2 + dtr(True)).dtr_resets_s) == 2


def test_a_bus_reset_closes_the_port():
    assert keys(plug(listen() + open_port(9600) + enumerate_device() + wire(tune([60])))) == [60]


@pytest.mark.parametrize("baud", [115200, 31250])
def test_a_bootloader_cut_off_in_mid_answer_plays_no_notes(baud):
    page = start_wire(tune(range(21)), baud)  # flash that happens to read as MIDI
    asking = open_port(baud) + write(b"t\0\x80F ") + page + wait(0.002) + close_port()
    assert received(plug(listen() + asking + wait(0.06) + wire(tune([60])))) == tune([60])


def test_an_instrument_that_never_pauses_is_heard_again_after_a_close():
    bends = bytes([0xE0, 0, 64]) * 120
    script = listen() + open_port(31250) + write(b"?") + close_port() + wire(bends + tune([60]))
    assert keys(plug(script)) == [60]


def test_a_port_written_without_dtr_answers_and_lapses_back_to_midi():
    talk = ["serial 1", *set_line_coding(115200), *write(b"0 "), *wait(0.4)]
    seen = plug(listen() + talk + wire(b"\x14\x10", 115200) + wait(0.11) + wire(tune([60])))
    assert seen.serial == b"\x14\x10"
    assert received(seen) == tune([60])


@pytest.mark.parametrize(
    ("baud", "actual", "poll_s"),
    [(9600, 9600, 1e-3), (57600, 58824, 1e-3), (115200, 117647, 1e-3), (500000, 500000, 50e-6)],
)
def test_every_byte_value_passes_through_the_serial_port(baud, actual, poll_s):
    data = bytes(random.Random(0).sample(range(256), 256))
    seen = plug(listen() + open_port(baud) + write(b"?") + wire(data, actual), poll_s=poll_s)
    assert seen.serial == data


def test_a_reader_that_falls_behind_loses_bytes_and_then_goes_on():
    stall = ["serial 0", *wire(bytes(range(200)), 115200), "serial 1", *wait(0.002)]
    seen = plug(listen() + open_port(115200) + stall + wire(b"next", 115200))
    assert seen.serial == bytes(range(129)) + b"next"


def test_a_script_that_gets_no_answer_fails():
    _, faults = run_script(listen() + open_port(115200) + write(b"0 ") + ["await 2"])
    assert "the serial port gave no answer" in faults[0]


def interface_classes(seen):
    configuration = seen.descriptor(CONFIGURATION)
    starts = [at for at in range(len(configuration)) if configuration.startswith(b"\x09\x04", at)]
    return [configuration[at + 5] for at in starts]


def test_the_jumper_picks_plain_midi_or_plain_serial():
    midi = plug(listen() + dtr(True) + wire(tune([60])), JUMPER, grounded=True)
    assert (keys(midi), midi.dtr_resets_s) == ([60], ())
    assert (midi.descriptor(DEVICE)[4], interface_classes(midi)) == (0, [1, 1])

    without_dtr = ["serial 1", *set_line_coding(31250), *wire(tune([60]))]
    serial = plug(listen() + without_dtr + dtr(True), JUMPER, grounded=False)
    assert (serial.serial, serial.messages, len(serial.dtr_resets_s)) == (tune([60]), (), 1)
    assert (serial.descriptor(DEVICE)[4], interface_classes(serial)) == (2, [2, 10])

    assert midi.descriptor(STRING, 3) != serial.descriptor(STRING, 3)


def test_the_jumper_can_work_the_other_way_round():
    reverse = {**JUMPER, "usb.jumper_selects": "serial"}
    assert interface_classes(plug(listen(), reverse, grounded=True)) == [2, 10]
    assert keys(plug(listen() + wire(tune([60])), reverse)) == [60]


def test_a_composite_bridge_ignores_the_jumper():
    assert interface_classes(plug(listen(), grounded=True)) == [2, 10, 1, 1]
