import json
import os
import shutil

from pitchgen.devices import doctor

TOOLS = ("compiler", "PlatformIO", "simavr", "avrdude", "dfu-programmer", "cache", "optiboot")


def checks(result):
    return {check["name"]: check for check in json.loads(result.out)["checks"]}


def test_a_whole_set_up_with_a_board_is_healthy(cli, plug, terminal):
    plug("2341:0043", terminal.port)
    result = cli("doctor", "--json")
    found = checks(result)
    assert result.code == 0
    assert {found[name]["status"] for name in (*TOOLS, "port")} == {"ok"}
    assert found["port"]["detail"] == f"an Uno (2341:0043) on {terminal.port}"


def test_each_missing_tool_gets_its_command(cli, monkeypatch, tmp_path):
    for name in ("PATH", "HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(doctor, "harness_path", doctor.harness_path.__wrapped__)
    result = cli("doctor", "--json")
    failed = {
        name: check["detail"].partition("sudo apt install ")[2]
        for name, check in checks(result).items()
        if check["status"] == "fail"
    }
    assert result.code == 1
    assert failed == {
        "compiler": "gcc-avr avr-libc binutils-avr (or: pitchgen doctor --install)",
        "simavr": "g++",
        "avrdude": "avrdude (or: pitchgen doctor --install)",
        "dfu-programmer": "dfu-programmer",
    }


def test_a_lack_of_portaudio_is_a_note(cli, monkeypatch):
    monkeypatch.setattr("ctypes.util.find_library", lambda name: None)
    found = checks(cli("doctor", "--json"))["PortAudio"]
    assert found["status"] == "note" and found["detail"].endswith("apt install libportaudio2")


def test_a_compiler_without_the_bridges_libraries_fails(cli, monkeypatch, tmp_path):
    real = shutil.which("avr-g++")
    script = f'#!/bin/sh\n[ "$1" != -mmcu=atmega16u2 ] && exec "{real}" "$@"\n'
    (tmp_path / "avr-g++").write_text(script)
    (tmp_path / "avr-g++").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    compiler = checks(cli("doctor", "--json"))["compiler"]
    assert compiler["status"] == "fail"
    assert "cannot build C++14 for the atmega16u2" in compiler["detail"]


def test_a_denied_port_fails_and_a_midi_only_uno_is_explained(cli, plug, terminal, monkeypatch):
    plug("1a86:7523", terminal.port)
    plug("03eb:2048", interface="01:03")
    access = os.access
    monkeypatch.setattr(
        os, "access", lambda path, *a: str(path) != terminal.port and access(path, *a)
    )
    result = cli("doctor")
    denied, midi_only = (line for line in result.out.splitlines() if line.split()[1] == "port")
    assert result.code == 1
    assert denied.startswith("fail") and "Permission denied" in denied
    assert midi_only.startswith("note") and "jumper" in midi_only


def test_with_no_board_the_users_group_is_still_checked(cli, monkeypatch):
    for name, value in (("getuid", 1000), ("getgid", 1000), ("getgroups", [])):
        monkeypatch.setattr(os, name, lambda value=value: value)
    result = cli("doctor", "--json")
    assert result.code == 0
    assert "sudo usermod -aG dialout $USER" in checks(result)["permissions"]["detail"]
