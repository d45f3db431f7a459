"""`flash --bridge`, against a script in dfu-programmer's place."""

import io
import os
from pathlib import Path

import pytest

from pitchgen import system
from pitchgen.devices import dfu

DFU = "03eb:2fef"


@pytest.fixture(autouse=True)
def programmer(tmp_path, monkeypatch):
    """`programmer(...)` sets how the script behaves, and returns what lists the steps it took."""
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr(dfu, "_ENUMERATION_S", 0)
    script, log = tmp_path / "dfu-programmer", tmp_path / "steps"
    log.touch()

    def programmer(version="0.6.1", fails="nothing", saying=""):
        script.write_text(
            f'#!/bin/sh\n[ "$1" = --version ] && echo "dfu-programmer {version}" && exit\n'
            f'[ "$2" = {fails} ] && echo "{saying}" >&2 && exit 1\necho "$@" >> "{log}"\n'
        )
        script.chmod(0o755)
        return lambda: [line.removeprefix("atmega16u2 ") for line in log.read_text().splitlines()]

    programmer()
    return programmer


@pytest.mark.parametrize(
    ("version", "erase", "restart"),
    [("0.6.1", "erase", "reset"), ("1.1.0", "erase --force", "launch")],
)
def test_the_bridge_is_flashed_after_instructions_and_a_yes(
    cli, plug, programmer, monkeypatch, bridge_hex, version, erase, restart
):
    plug(DFU)
    steps = programmer(version)
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    result = cli("flash", "--bridge")
    assert (result.code, steps()) == (0, [erase, f"flash {bridge_hex}", restart])
    assert all(words in result.err for words in ("RESET and GND", "[y/N]", "private testing"))


@pytest.mark.parametrize("answer", ["n\n", "\n", ""], ids=["no", "enter", "no terminal"])
def test_nothing_is_erased_without_a_yes(cli, plug, programmer, monkeypatch, answer):
    plug(DFU)
    steps = programmer()
    monkeypatch.setattr("sys.stdin", io.StringIO(answer))
    result = cli("flash", "--bridge")
    assert (result.code, steps()) == (1, [])
    assert "Nothing was erased" in result.err


def test_a_dry_run_prints_the_commands_and_runs_none(cli, programmer, bridge_hex):
    steps = programmer()
    printed = cli("flash", "--bridge", "--dry-run").out.splitlines()
    wanted = ("erase", f"flash {bridge_hex}", "reset")
    assert (printed, steps()) == ([f"dfu-programmer atmega16u2 {step}" for step in wanted], [])


@pytest.mark.parametrize(
    ("usb_id", "chip"), [("1a86:7523", "CH340"), ("0403:6001", "FTDI"), ("10c4:ea60", "CP210x")]
)
def test_a_clone_is_refused_and_offered_serial_or_din(cli, plug, programmer, usb_id, chip):
    plug(usb_id, "clone")
    steps = programmer()
    result = cli("flash", "--bridge", "--yes")
    assert (result.code, steps()) == (2, [])
    assert all(words in result.err for words in (chip, "no ATmega16U2", "serial MIDI", "DIN"))


def test_a_clone_named_by_port_is_refused_even_beside_an_uno(cli, plug, terminal):
    plug("1a86:7523", terminal.port)
    plug(DFU)
    assert "no ATmega16U2" in cli("flash", "--bridge", "--yes", "--port", terminal.port).err
    assert cli("flash", "--bridge", "--yes").code == 0


def test_a_nano_is_refused_by_its_spec(cli):
    result = cli("flash", "--bridge", "--board", "nano", "--dry-run")
    assert result.code == 2
    assert "no ATmega16U2" in result.err


def test_main_firmware_never_goes_to_the_bridge(cli, plug, programmer, main_hex):
    plug(DFU)
    steps = programmer()
    result = cli("flash", "--bridge", "--yes", "--hex", main_hex)
    assert (result.code, steps()) == (2, [])
    assert "is firmware for the main chip" in result.err


def test_a_hex_file_is_flashed_in_place_of_our_bridge(cli, plug, programmer, bridge_hex):
    plug(DFU)
    steps = programmer()
    Path("stock.hex").write_bytes(bridge_hex.read_bytes())
    assert cli("flash", "--bridge", "--yes", "--hex", "stock.hex").code == 0
    assert steps()[1] == f"flash {Path('stock.hex').absolute()}"


@pytest.mark.parametrize(
    ("plugged", "advice"),
    [
        (["2341:0043"], "No Uno is in DFU mode"),
        ([DFU], 'TAG+="uaccess"\' | sudo tee /etc/udev/rules.d/70-'),
        ([DFU, DFU], "More than one"),
    ],
)
def test_a_chip_out_of_reach_is_explained(cli, plug, programmer, plugged, advice):
    for usb_id in plugged:
        plug(usb_id)
    steps = programmer(fails="erase", saying="dfu-programmer: no device present.")
    assert advice in cli("flash", "--bridge", "--yes").err
    assert steps() == []


def test_on_windows_the_missing_driver_is_named(cli, programmer, monkeypatch, bridge_hex):
    programmer(fails="erase", saying="dfu-programmer: no device present.")
    monkeypatch.setattr(system, "NAME", "win32")
    assert "needs a libusb driver" in cli("flash", "--bridge", "--yes", "--hex", bridge_hex).err


def test_a_failed_write_says_that_the_board_can_be_saved(cli, plug, programmer):
    plug(DFU)
    steps = programmer(fails="flash", saying="Flash did not validate.")
    result = cli("flash", "--bridge", "--yes")
    assert (result.code, steps()) == (1, ["erase"])
    assert "did not validate" in result.err
    assert "DFU mode again" in result.err
