"""The Mega and the ATmega32U4 boards: the real avrdude, their real bootloaders, and our verbs."""

import errno
import json
import threading
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import serial
import soundfile
from rig import RATE, arduino_file, first_notes, melody, plan_for, silence
from serial.tools import list_ports

from pitchgen.devices import caterina
from pitchgen.devices.usb_ids import Device, Kind
from pitchgen.firmware.build import build_cached
from pitchgen.simulation.board import run_board
from pitchgen.simulation.frontend.signal import Signal

NOTES = [62, 69]
SOUND = np.concatenate([silence(0.4), melody(NOTES, 0.3, 0.3)])
OURS = "1209:0001"


def spec(board):
    return ("-i", "clarinet", "--set", f"board={board}")


def image_for(board):
    return build_cached(plan_for("clarinet", {"board": board}))


def listed(usb_id, port):
    vendor, product = (int(half, 16) for half in usb_id.split(":"))
    return SimpleNamespace(device=port, vid=vendor, pid=product, serial_number="0" * 20 + "3")


@pytest.fixture
def board(spawn):
    """`board(name)` starts `pitchgen board`, blank, and gives its port."""
    soundfile.write("room.wav", SOUND, RATE)
    start = partial(spawn, "board", "--audio", "room.wav", "--board")
    return lambda name: start(name).stdout.readline().strip()


@pytest.fixture
def leonardo():
    """A new one, which shows itself on the bus by its own ids, under a new name each time."""
    arduino_file("Caterina-Leonardo.hex")
    events, bus, ids = (
        run_board(Signal.of_samples(SOUND, RATE), board="leonardo"),
        list_ports.comports(),
        [],
    )
    plugged, done = threading.Event(), threading.Event()

    def follow():
        for event in events:
            if event.kind == "port":
                link = event.text
            elif event.kind in ("application", "bootloader"):
                ids.append(event.text)
                name = Path(f"ttyACM{len(ids)}").absolute()
                name.symlink_to(link)
                bus.append(listed(event.text, str(name)))
                plugged.set()
            elif event.kind == "gone":
                Path(bus.pop().device).unlink()
            if done.is_set():
                return events.close()

    follower = threading.Thread(target=follow, daemon=True)
    follower.start()
    assert plugged.wait(120)
    yield ids
    done.set()
    with suppress(OSError, IndexError):
        serial.Serial(bus[0].device, 1200).close()  # so that an event comes
    follower.join(30)


def test_a_leonardo_is_found_touched_followed_and_flashed_over_any_firmware(cli, leonardo):
    for _ in range(2):  # over Arduino's factory sketch, and then over ours
        result = cli("flash", *spec("leonardo"), "--json")
        assert (result.code, result.err) == (0, "")
        report = json.loads(result.out)
        assert report["verified_bytes"] == image_for("leonardo").flash_bytes
        assert first_notes(report["port"], 2) == NOTES
    assert leonardo == ["2341:8036", "2341:0036", OURS, "2341:0036", OURS]


def test_a_mega_is_flashed_through_its_bootloader_and_monitored(cli, board):
    port = board("mega")
    assert cli("flash", *spec("mega"), "--port", port).code == 0
    assert first_notes(port, 2) == NOTES


def test_a_pro_micro_records_its_own_codes_and_gets_its_instrument_back(cli, board):
    arduino_file("Caterina-promicro16.hex")
    options = (*spec("pro-micro"), "--port", port := board("pro-micro"), "--yes", "--json")
    result = cli("record", "take.wav", *options, "--duration", "2")
    assert (result.code, json.loads(result.out)["gaps"]) == (0, [])
    replay = cli("simulate", "take.wav", *spec("pro-micro"), "--as-recorded", "--json")
    assert [note["midi"] for note in json.loads(replay.out)["notes"]] == NOTES
    assert first_notes(port, 2) == NOTES


def test_a_micro_is_checked_with_no_caterina_at_hand(cli, board, monkeypatch):
    monkeypatch.delenv("PITCHGEN_ARDUINO", raising=False)
    options = (*spec("micro"), "--port", port := board("micro"), "--yes", "--duration", "2")
    result = cli("doctor", "--board", *options, "--set", "display.view=none")  # a quicker upload
    assert result.code == 0 and "rests at 1.25 V" in result.out
    assert first_notes(port, 2) == NOTES


@pytest.mark.parametrize(
    ("usb_id", "board", "words"),
    [
        ("1b4f:9204", "pro-micro", "for 3.3 V and 8 MHz"),
        ("1b4f:9203", "leonardo", "for 3.3 V and 8 MHz"),
        ("1b4f:9206", "leonardo", "Set board to pro-micro"),
        ("1b4f:9208", "pro-micro", "for 3.3 V and 8 MHz"),
        ("1b4f:9207", "pro-micro", "for 3.3 V and 8 MHz"),
        ("2341:8036", "mega", "Found a Leonardo (2341:8036)"),
        ("2341:0043", "mega", "Set board to uno"),
        ("2341:0042", "leonardo", "Set board to mega"),
        ("1a86:7523", "leonardo", "Found a board with the CH340 chip"),
        (OURS, "mega", "Set board to leonardo, micro or pro-micro"),
    ],
)
def test_a_board_that_is_not_the_specs_is_left_alone(cli, terminal, usb_id, board, words):
    list_ports.comports().append(listed(usb_id, terminal.port))
    result = cli("flash", *spec(board))
    assert result.code == 2 and words in result.err and "Nothing was written" in result.err


@pytest.mark.parametrize("board", ["pro-micro", "leonardo"])
def test_a_similar_boards_waiting_bootloader_is_flashed_with_a_warning(
    cli, plug, terminal, monkeypatch, board
):
    plug("2341:0037", terminal.port)
    monkeypatch.setattr("pitchgen.devices.avrdude.failure", lambda command: None)
    monkeypatch.setattr(caterina, "_LEAVING_S", 0)
    result = cli("flash", *spec(board))
    assert result.code == 0 and "That was a Micro in its bootloader" in result.err


@pytest.mark.parametrize(
    ("usb_id", "last_digit", "board", "options"),
    [
        ("2341:8036", "", "pro-micro", []),  # a clone, as it is sold
        (OURS, "4", "pro-micro", []),
        ("2a03:0040", "", "pro-micro", []),
        (OURS, "3", "pro-micro", []),
        (OURS, "3", "pro-micro", ["--yes"]),
        (OURS, "4", "leonardo", []),
    ],
)
def test_a_board_with_a_leonardos_bootloader_may_be_a_pro_micro(
    cli, plug, terminal, monkeypatch, usb_id, last_digit, board, options
):
    plug(usb_id, terminal.port, serial_number="0" * 20 + last_digit)
    bootloader = Device("2341:0036", Kind.CATERINA, terminal.port)
    monkeypatch.setattr(caterina, "enter", lambda port, bridge_id: (port, bootloader))
    monkeypatch.setattr("pitchgen.devices.avrdude.failure", lambda command: None)
    monkeypatch.setattr(caterina, "_LEAVING_S", 0)
    result = cli("flash", *spec(board), *options)
    assert (result.code, result.err) == (0, "")


def test_a_port_that_is_listed_before_it_opens_is_waited_for(cli, plug, terminal, monkeypatch):
    plug("2341:0036", terminal.port)
    ready_s, opened, uploads = time.monotonic() + 1, serial.Serial, []

    def open_late(*args, **options):
        if time.monotonic() < ready_s:
            raise OSError(errno.EBUSY, "Device or resource busy")
        return opened(*args, **options)

    def upload(command):
        nonlocal ready_s
        uploads.append(time.monotonic() >= ready_s)
        if len(uploads) < 3:
            return f"avrdude ser_open() OS error: cannot open port {terminal.port}: busy"
        ready_s = time.monotonic() + 0.5  # the firmware's own port is as slow

    monkeypatch.setattr(serial, "Serial", open_late)
    monkeypatch.setattr("pitchgen.devices.avrdude.failure", upload)
    monkeypatch.setattr(caterina, "_LEAVING_S", 0)
    assert cli("flash", *spec("leonardo")).code == 0
    assert uploads == [True] * 3 and time.monotonic() >= ready_s


@pytest.mark.parametrize("plugged", [True, False])
def test_a_board_that_ignores_the_touch_or_has_no_port_needs_its_button(
    cli, plug, terminal, monkeypatch, plugged
):
    monkeypatch.setattr(caterina, "_LEAVING_S", 0.1)
    if plugged:
        plug("2341:8036", terminal.port)
    result = cli("flash", *spec("leonardo"))
    assert result.code == 1 and "reset button" in result.err and "RST to GND twice" in result.err


@pytest.mark.parametrize(
    ("usb_id", "code", "words"),
    [
        ("2341:0042", 0, "dfu-programmer atmega16u2 flash"),
        ("2341:0010", 2, "a Mega with an ATmega8U2"),
        ("2341:8036", 2, "a USB-MIDI device by itself"),
    ],
)
def test_the_bridge_goes_only_to_a_mega_r3(cli, plug, usb_id, code, words):
    plug(usb_id, "board")
    result = cli("flash", "--bridge", "--board", "mega", "--dry-run")
    assert result.code == code and words in result.out + result.err


def test_an_image_for_another_chip_names_its_boards(cli):
    result = cli("flash", "--hex", image_for("leonardo").hex, "--dry-run")
    assert result.code == 2 and "Give --board leonardo, micro or pro-micro" in result.err
