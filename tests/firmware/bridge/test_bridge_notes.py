"""MIDI through the bridge's image, and what a host's lapses do to it."""

import pytest
from firmware.bridge.scripted_host import (
    keys,
    off,
    on,
    player,
    plug,
    received,
    start_wire,
    tune,
    wire,
)
from rig import melody, play, silence

from pitchgen.firmware.build import build_bridge_cached
from pitchgen.planning.bridge import plan_bridge
from pitchgen.simulation.usb import UsbHost
from pitchgen.simulation.usb_script import (
    CONFIGURATION,
    WHOLE,
    bus_reset,
    control,
    enumerate_device,
    get_descriptor,
    listen,
    open_midi_as_linux,
    plug_in,
    read_midi,
    set_configuration,
    suspend,
    wait,
)
from pitchgen.spec.loader import load

WAKE = ["wake", *wait(0.03), "resume"]
EXPRESSIVE = {
    "midi.baud": 115200,
    "midi.program": 72,
    "midi.pitch_bend": True,
    "midi.expression": "breath",
}
SET_UP = bytes.fromhex("c047 b06500 b06400 b00602 b02600")  # a program and a bend range


@pytest.mark.parametrize("mode", ["composite", "jumper"])
def test_the_image_fits_beside_the_dfu_bootloader(mode):
    built = build_bridge_cached(
        plan_bridge(load(instrument="clarinet", overrides={"usb.mode": mode}))
    )
    assert built.flash_bytes <= 12288
    assert built.ram_bytes <= 512 - 64
    assert built.warnings == ()


@pytest.mark.parametrize("strict", [True, False], ids=["our controller", "simavr's controller"])
def test_a_thousand_notes_arrive_in_order_within_a_millisecond(strict):
    script = ["attach", *enumerate_device(), *read_midi(True), *wait(2.2)]
    seen = plug(script, instrument=player(1000), strict=strict)
    assert [(note.midi, note.velocity) for note in seen.notes] == [
        (note % 128, 1 + note // 128) for note in range(1000)
    ]
    assert len(seen.delays_s) == 2000
    assert 0 < min(seen.delays_s) <= max(seen.delays_s) <= 0.001
    assert seen.untouched_ram >= 24


def test_a_host_that_polls_once_a_frame_keeps_up_with_the_fastest_line():
    script = listen() + wire(tune(range(100)), 115200) + wait(0.005)
    seen = plug(script, {"midi.baud": 115200}, poll_s=0.001)
    assert keys(seen) == list(range(100))
    assert max(seen.delays_s) <= 0.0021  # the packet before it, and its own


def test_control_transfers_do_not_hold_notes_up():
    lsusb = get_descriptor(CONFIGURATION, WHOLE) * 50
    seen = plug(listen() + start_wire(tune(range(20))) + lsusb)
    assert keys(seen) == list(range(20))
    assert max(seen.delays_s) <= 0.001


@pytest.mark.parametrize("overrides", [{}, EXPRESSIVE], ids=["plain", "expressive"])
def test_played_notes_reach_the_host(overrides):
    host = UsbHost()
    run = play(melody([69]), "clarinet", overrides, peripherals=[host])
    seen = run.result(host)
    assert keys(seen) == [69]
    assert received(seen) == b"".join(message.data for message in run.messages)
    assert seen.summary()["worst_delay_ms"] <= 1


def test_the_summary_counts_a_lost_message_but_not_one_still_on_its_way():
    def counts(script):
        summary = plug(listen() + read_midi(False) + script).summary()
        return summary["messages_sent"], summary["messages_received"]

    assert counts(wire(on(60))) == (1, 0)
    assert counts(start_wire(on(60)) + wait(0.001) + ["stop"]) == (0, 0)


def test_what_the_328p_says_while_the_pll_locks_is_kept():
    seen = plug([*wait(0.0004), *start_wire(SET_UP, 115200), *listen()], {"midi.baud": 115200})
    assert received(seen) == SET_UP


def test_running_status_is_expanded_and_real_time_bytes_pass():
    seen = plug(listen() + wire(bytes.fromhex("90 3c f8 64 3c 00 fe 40 64 40 00 c0 05 06")))
    assert received(seen) == bytes.fromhex("f8 903c64 903c00 fe 904064 904000 c005 c006")


def test_a_stalled_host_misses_nothing_that_fits_the_queue():
    script = listen() + read_midi(False) + wire(tune(range(32))) + wait(0.2) + read_midi(True)
    assert received(plug(script)) == tune(range(32))


def test_an_overflow_that_drops_a_note_off_leaves_no_note_on():
    stall = read_midi(False) + wire(bytes([0xE0, 0, 64]) + off(100) + tune(range(60)))
    seen = plug(listen() + wire(on(100)) + stall + read_midi(True) + wait(0.01) + wire(tune([90])))
    heard = keys(seen)
    assert heard[0] == 100
    assert heard[-2:] == [59, 90]
    assert len(heard) < 62


def test_linux_discards_the_set_up_and_then_gets_the_bend_range_again():
    opened = [*plug_in(), *enumerate_device(), "at -0.2", *open_midi_as_linux()]
    host = UsbHost(script=opened)
    run = play(silence(2.5), "clarinet", EXPRESSIVE, peripherals=[host])
    assert b"\xc0\x47" in [message.data for message in run.messages]
    assert received(run.result(host)) == SET_UP[2:] + bytes.fromhex("b0657f b0647f")


def test_a_program_opened_late_gets_the_set_up_and_no_burst_of_old_notes():
    power_up = ["attach", *wire(SET_UP + tune([50]))]
    idle = wire(tune(range(60, 70))) + wait(2.01)
    script = power_up + plug_in() + enumerate_device() + idle + read_midi(True) + wait(0.005)
    assert received(plug(script + wire(tune([72])))) == SET_UP + tune([72])


@pytest.mark.parametrize(
    "lapse",
    [
        enumerate_device(),
        set_configuration(0) + set_configuration(1),
        set_configuration(1),
        suspend() + wait(0.02) + WAKE,
        suspend() + wait(0.02) + enumerate_device(),
        wire(b"\0", 9600),
    ],
    ids=["bus reset", "unconfigured", "reconfigured", "suspend", "reset asleep", "broken byte"],
)
def test_a_held_note_is_ended_after_any_break_in_the_link(lapse):
    seen = plug(listen() + wire(on(60, channel=2)) + lapse + wait(0.005) + wire(tune([62])))
    assert received(seen) == on(60, channel=2) + off(60, channel=2) + tune([62])


def test_a_note_off_that_a_bus_reset_wipes_from_the_bank_is_sent_again():
    stall = read_midi(False) + wire(off(60)) + bus_reset()
    assert keys(plug(listen() + wire(on(60)) + stall + enumerate_device() + read_midi(True))) == [
        60
    ]


def test_notes_played_to_a_sleeping_host_are_dropped_and_running_status_survives():
    asleep = suspend() + wait(0.01) + wire(bytes.fromhex("90 30 64 30 00")) + WAKE
    assert keys(plug(listen() + asleep + wire(bytes.fromhex("40 64 40 00")))) == [64]


@pytest.mark.parametrize(
    "restart", [control(0x0201, 0, 0x81), control(0x010B, 0, 3)], ids=["clear halt", "interface"]
)
def test_restarting_the_endpoint_loses_no_packet_to_the_data_toggle(restart):
    seen = plug(listen() + wire(on(60)) + restart + wire(off(60)))
    assert received(seen) == tune([60])
