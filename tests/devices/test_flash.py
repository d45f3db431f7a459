"""`flash`, with the real avrdude against a bootloader written in Python."""

import io
import json
import os
import shlex
import termios
from pathlib import Path

import pytest
import serial
from intelhex import IntelHex
from rig import plan_for

from pitchgen import system
from pitchgen.devices import serial_ports
from pitchgen.firmware.build import build_cached
from pitchgen.spec import presets

BLANK = b"\xff" * 32768


def test_the_board_is_found_flashed_and_verified(cli, plug, bootloader, main_hex):
    plug("2341:0043", bootloader.port)
    result = json.loads(cli("flash", "--instrument", "clarinet", "--json").out)
    assert bootloader.holds(main_hex)
    assert result["port"] == bootloader.port
    assert result["verified_bytes"] == build_cached(plan_for("clarinet")).flash_bytes


@pytest.mark.parametrize(("board", "warned"), [("nano-old", False), ("nano", True)])
def test_a_nano_with_the_old_bootloader_flashes(cli, plug, bootloader, main_hex, board, warned):
    plug("1a86:7523", bootloader.port)
    bootloader.speed = termios.B57600
    image = Path("é: a;b $x.hex")
    image.write_bytes(main_hex.read_bytes())
    result = cli("flash", "--hex", image, "--board", board)
    assert result.code == 0
    assert bootloader.holds(main_hex)
    assert ("Set board to nano-old" in result.err) == warned


@pytest.mark.parametrize(
    ("named", "speed", "answers"),
    [("nano", termios.B57600, "nano-old"), ("nano-old", termios.B115200, "nano")],
)
def test_the_firmware_is_built_for_the_bootloader_that_answers(
    cli, plug, bootloader, named, speed, answers
):
    plug("1a86:7523", bootloader.port)
    bootloader.speed = speed
    result = json.loads(cli("flash", "-i", "clarinet", "--board", named, "--json").out)
    right, wrong = (build_cached(plan_for("clarinet", {"board": it})) for it in (answers, named))
    assert (result["board"], result["hex"]) == (answers, str(right.hex))
    assert bootloader.holds(right.hex) and not bootloader.holds(wrong.hex)


@pytest.fixture
def avrdude(monkeypatch):
    """`avrdude(*logs)` has each run print the next log, and fail unless that is empty."""

    def avrdude(*logs):
        commands = []

        def failure(command):
            commands.append(command)
            return logs[len(commands) - 1] or None

        monkeypatch.setattr("pitchgen.devices.avrdude.failure", failure)
        return commands

    return avrdude


RETRY = "Warning: attempt 1 of 3: not in sync: resp=0x00\n"
WRITTEN = "Reading 9000 bytes for flash from input file a.hex\nWriting 9000 bytes to flash\n"


@pytest.mark.parametrize(
    ("port", "name"), [("COM3", "COM3"), ("com10", "COM10"), (r"\\.\COM10", "COM10")]
)
def test_a_windows_port_keeps_its_name_and_gets_the_second_speed(
    cli, plug, main_hex, avrdude, monkeypatch, port, name
):
    plug("1a86:7523", name)
    monkeypatch.setattr(system, "NAME", "win32")
    monkeypatch.setattr(serial_ports, "open_port", lambda *_, **__: io.BytesIO())
    commands = avrdude(RETRY, "")
    assert cli("flash", "--hex", main_hex, "--board", "nano", "--port", port).code == 0
    assert [(each[9], each[6]) for each in commands] == [(name, "115200"), (name, "57600")]
    assert "no ATmega16U2" in cli("flash", "--bridge", "--yes", "--port", port).err


@pytest.mark.parametrize(
    ("error", "words"),
    [("PermissionError(13, 'x')", "is busy"), ("FileNotFoundError", "not exist")],
)
def test_windows_refusals_are_told_apart(cli, main_hex, monkeypatch, error, words):
    def refuse(*_, **__):
        raise serial.SerialException(f"could not open port 'COM3': {error}")

    monkeypatch.setattr(system, "NAME", "win32")
    monkeypatch.setattr(serial, "Serial", refuse)
    assert words in cli("flash", "--hex", main_hex, "--port", "COM3").err


@pytest.mark.parametrize(
    ("log", "words"),
    [
        (f"{WRITTEN}Error: flash verification mismatch\n", "differs from what was written"),
        (f"{WRITTEN}Error: programmer is not responding\n", "did not finish"),
        (
            "Device signature = 1E 95 14 (ATmega328)\n"
            "Error: expected signature for ATmega328P is 1E 95 0F\n",
            "its signature is 1E 95 14 (ATmega328)",
        ),
    ],
    ids=["verification", "unplugged", "signature"],
)
def test_what_avrdude_8_says_after_a_retry_is_understood(
    cli, terminal, main_hex, avrdude, log, words
):
    commands = avrdude(RETRY + log)
    assert words in cli("flash", "--hex", main_hex, "--port", terminal.port).err
    assert len(commands) == 1


AVRDUDE_6 = """#!/bin/sh
case "$*" in *57600*) exit 0;; esac
for n in 1 2 3; do
  echo "avrdude: stk500_recv(): programmer is not responding"
  echo "avrdude: stk500_getsync() attempt $n of 10: not in sync: resp=0x00"
done
sleep 20; touch went-on; exit 1
"""


def test_an_avrdude_that_would_make_ten_attempts_is_stopped_at_three(
    cli, terminal, main_hex, monkeypatch
):
    Path("avrdude").write_text(AVRDUDE_6)
    Path("avrdude").chmod(0o755)
    monkeypatch.setenv("PATH", str(Path.cwd()), prepend=os.pathsep)
    result = cli("flash", "--hex", main_hex, "--board", "nano", "--port", terminal.port, "--json")
    assert json.loads(result.out)["board"] == "nano-old"
    assert not Path("went-on").exists()


def test_a_silent_uno_is_tried_at_its_own_speed_only(cli, plug, bootloader, main_hex):
    plug("2341:0043", bootloader.port)
    bootloader.speed = termios.B57600
    result = cli("flash", "--hex", main_hex)
    assert (result.code, bootloader.flash) == (1, BLANK)
    assert "No bootloader answers" in result.err


def test_another_chip_is_refused_and_never_forced(cli, bootloader, main_hex):
    bootloader.signature = b"\x1e\x94\x89"  # an ATmega16U2
    result = cli("flash", "--hex", main_hex, "--port", bootloader.port)
    assert (result.code, bootloader.flash) == (1, BLANK)
    assert "is not an ATmega328P: its signature is 0x1e9489" in result.err
    assert "-F" not in result.err


def test_a_write_that_does_not_take_fails(cli, bootloader, main_hex):
    bootloader.stuck_at = 0
    result = cli("flash", "--hex", main_hex, "--port", bootloader.port)
    assert result.code == 1
    assert "differs from what was written" in result.err


def test_bridge_firmware_never_goes_to_the_main_chip(cli, bootloader, bridge_hex):
    by_file = cli("flash", "--hex", bridge_hex, "--port", bootloader.port)
    by_port = cli("flash", "--bridge", "--yes", "--port", bootloader.port)
    assert (by_file.code, by_port.code, bootloader.flash) == (2, 2, BLANK)
    assert "is firmware for the USB chip" in by_file.err
    assert "never goes to the main chip" in by_port.err


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda text: text[: text.index(b":", 2000)], "not a whole Intel HEX file"),
        (lambda text: text.replace(b"0C94", b"0C95", 1), "not a whole Intel HEX file"),
        (lambda text: b"\x7fELF\xff\xfe", "not a whole Intel HEX file"),
        (lambda text: b":00000001FF\n", "not a whole Intel HEX file"),
        (lambda text: b":02000000FFCF30\n:00000001FF\n", "was not built by avr-gcc"),
    ],
    ids=["cut", "checksum", "elf", "empty", "foreign"],
)
def test_a_spoilt_image_is_refused(cli, main_hex, spoil, complaint):
    Path("a.hex").write_bytes(spoil(main_hex.read_bytes()))
    result = cli("flash", "--hex", "a.hex", "--dry-run")
    assert result.code == 2
    assert complaint in result.err


def test_an_image_must_stop_short_of_its_boards_bootloader(cli, main_hex):
    program = IntelHex(str(main_hex))
    program[30720] = 0
    program.write_hex_file("a.hex")
    assert cli("flash", "--hex", "a.hex", "--dry-run", "--board", "uno").code == 0
    refused = cli("flash", "--hex", "a.hex", "--dry-run", "--board", "nano-old")
    assert "takes 30721 bytes, and the bootloader leaves 30720" in refused.err


@pytest.mark.parametrize(
    ("board", "baud"), [("uno", 115200), ("metro", 115200), ("nano", 115200), ("nano-old", 57600)]
)
def test_a_dry_run_prints_the_command(cli, main_hex, board, baud):
    result = cli("flash", "--hex", main_hex, "--board", board, "--port", "a port", "--dry-run")
    command = f"avrdude -c arduino -p m328p -b {baud} -D -P 'a port' -U"
    assert shlex.split(result.out) == [*shlex.split(command), f"flash:w:{main_hex}:i"]


def would_flash(cli, *args):
    return Path(json.loads(cli("flash", "--dry-run", "--json", *args).out)["hex"]).read_bytes()


def test_the_last_build_follows_its_spec_and_is_never_stale(cli, main_hex):
    spec = Path("clarinet.yaml")
    spec.write_bytes(presets.path("clarinet").read_bytes())
    assert "No instrument has been built" in cli("flash").err
    assert cli("build", "--spec", spec, "--out", "out").code == 0
    assert cli("build", "--bridge").code == 0
    assert would_flash(cli) == main_hex.read_bytes()

    spec.write_bytes(presets.path("flute").read_bytes())
    assert would_flash(cli) == build_cached(plan_for("flute")).hex.read_bytes()


def test_edits_to_the_last_build_are_not_silently_left_out(cli, main_hex):
    cli("build", "--instrument", "clarinet")
    Path("generated/clarinet/src/main.cpp").write_text("int main() {}")
    result = cli("flash", "--dry-run")
    assert result.code == 2
    assert "You have changed src/main.cpp" in result.err
    assert would_flash(cli, "--instrument", "clarinet") == main_hex.read_bytes()
