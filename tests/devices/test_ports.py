import fcntl
import grp
import os
import pwd
import subprocess
import termios
from pathlib import Path
from types import SimpleNamespace

import pytest

from pitchgen.devices import serial_ports, usb_ids
from pitchgen.errors import InputError, PitchgenError

UNO, CH340, FTDI = "2341:0043", "1a86:7523", "0403:6001"


def chosen(bridge_id="1209:0001", **options):
    return serial_ports.choose_port(usb_ids.scan(bridge_id), **options)


@pytest.mark.parametrize("usb_id", [UNO, "2a03:0043", "1209:0001", CH340, FTDI, "10c4:ea60"])
def test_a_board_is_found_among_other_devices(plug, usb_id):
    plug("1199:9071", "modem")
    plug("046d:c52b")
    plug(usb_id, "board")
    assert chosen() == "board"


def test_a_bridge_is_found_by_the_specs_own_id(plug):
    plug("1209:beef", "board")
    assert chosen("1209:beef") == "board"
    with pytest.raises(PitchgenError, match=r"No board was found.*1209:beef.*--port"):
        chosen()


def test_the_kind_of_board_settles_an_uno_against_a_serial_chip(plug):
    plug(UNO, "uno")
    plug(FTDI, "nano")
    assert (chosen(board="uno"), chosen(board="nano")) == ("uno", "nano")


def test_two_boards_are_never_guessed_between(plug):
    plug(UNO, "one")
    plug(UNO, "two")
    with pytest.raises(InputError, match=r"(?s)on one.*on two.*--port"):
        chosen()


@pytest.mark.parametrize(
    ("usb_id", "advice"),
    [
        ("03eb:2048", "other USB-MIDI firmware.*jumper on pins 4 and 6.*unplug and replug"),
        ("16c0:05e4", "other USB-MIDI firmware.*jumper"),
        ("1209:0001", "pitchgen's USB bridge.*jumper.*replug"),
        ("03eb:2fef", "DFU mode.*replug"),
        (CH340, "CH340.*brltty"),
        ("0582:012a", "No board was found. Plug it in"),  # somebody's keyboard
    ],
)
def test_a_board_without_a_serial_port_is_explained(plug, usb_id, advice):
    plug(usb_id, interface="01:03")
    with pytest.raises(PitchgenError, match=advice):
        chosen()


def test_a_missing_port_points_to_the_one_that_is_there(plug):
    plug(UNO, "there")
    with pytest.raises(PitchgenError, match=r"gone does not exist\. There is an Uno .* on there"):
        serial_ports.open_port("gone", 31250, usb_ids.scan())


@pytest.mark.parametrize("path", [__file__, "/dev/full"])
def test_what_is_no_port_is_refused(path):
    with pytest.raises(InputError, match="is not a serial port"):
        serial_ports.open_port(path, 31250)


@pytest.mark.parametrize(
    "claim",
    [
        lambda port: fcntl.flock(port, fcntl.LOCK_EX),
        lambda port: fcntl.ioctl(port, termios.TIOCEXCL),
    ],
    ids=["flock", "TIOCEXCL"],
)
def test_a_busy_port_names_who_has_it(terminal, claim):
    claim(terminal.slave)
    with subprocess.Popen(["sleep", "60"], stdin=terminal.slave) as holder:
        try:
            with pytest.raises(PitchgenError, match=rf"is busy: sleep \(process {holder.pid}\)"):
                serial_ports.open_port(terminal.port, 31250)
        finally:
            holder.kill()


def test_a_real_port_is_busy_even_when_its_holder_took_no_lock(tmp_path, monkeypatch):
    (tmp_path / "7/fd").mkdir(parents=True)
    (tmp_path / "7/fd/3").symlink_to(os.devnull)
    (tmp_path / "7/comm").write_text("screen\n")
    monkeypatch.setattr(serial_ports, "_PROCESSES", tmp_path)
    with pytest.raises(PitchgenError, match=r"is busy: screen \(process 7\)"):
        serial_ports.check_port(os.devnull)


@pytest.mark.parametrize(
    ("group", "members", "fix"),
    [
        ((20, "dialout"), [], "sudo usermod -aG dialout"),
        ((14, "uucp"), [], "sudo usermod -aG uucp"),
        ((20, "dialout"), [pwd.getpwuid(os.getuid()).pw_name], "Log out and in again"),
        ((0, "root"), [], "sudo chown"),
    ],
)
def test_a_denied_port_names_its_group(terminal, monkeypatch, group, members, fix):
    number, name = group
    status = SimpleNamespace(st_mode=0o020660, st_gid=number)
    entries = {number: SimpleNamespace(gr_name=name, gr_mem=members)}
    with monkeypatch.context() as patch, pytest.raises(PitchgenError) as refusal:
        patch.setattr(os, "access", lambda *_: False)  # permissions do not bind root
        patch.setattr(Path, "stat", lambda *_, **__: status)
        patch.setattr(grp, "getgrgid", entries.__getitem__)
        serial_ports.open_port(terminal.port, 31250)
    refusal.match(f"Permission denied.*the group {name}.*{fix}")


@pytest.mark.parametrize(("baud", "used"), [(31250, 38400), (500_000, 38400), (57600, 57600)])
def test_a_pseudo_terminal_on_macos_gets_a_speed_that_it_takes(terminal, monkeypatch, baud, used):
    monkeypatch.setattr("pitchgen.system.NAME", "darwin")
    monkeypatch.setattr("os.path.realpath", lambda *_, **__: "/dev/ttys004")
    monkeypatch.setattr(serial_ports, "holders", lambda port: [])
    with serial_ports.open_port(terminal.port, baud) as line:
        assert line.baudrate == used


@pytest.mark.parametrize(
    ("last_digit", "boards"),
    [
        ("0", "uno mega"),
        ("3", "leonardo micro pro-micro"),
        ("4", "leonardo micro pro-micro"),
        (None, "uno leonardo micro pro-micro mega"),
    ],
)
def test_our_firmware_is_told_by_its_serial_number_and_locks_nobody_out(plug, last_digit, boards):
    plug("1209:0001", "board", serial_number=last_digit and "A" * 20 + last_digit)
    assert usb_ids.scan()[0].boards == boards.split()
