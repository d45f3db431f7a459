"""Checks the tools, the ports and the permissions, and says what mends each."""

import ctypes.util
import importlib.metadata
import importlib.util
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pitchgen import system
from pitchgen.boards import BOARDS, BRIDGE
from pitchgen.devices import serial_ports, usb_ids
from pitchgen.devices.usb_ids import Kind
from pitchgen.errors import PitchgenError
from pitchgen.firmware.compiler import COMPANIONS, require_platformio
from pitchgen.simulation.bootloader import optiboot
from pitchgen.simulation.harness import harness_path
from pitchgen.system import advice, files, tools

Status = Literal["ok", "note", "fail"]

_VERSION = re.compile(r"\d+\.\d+(\.\d+)?")
_ROSETTA = Path("/Library/Apple/usr/share/rosetta/rosetta")


@dataclass(frozen=True)
class CheckResult:
    name: str
    status: Status
    detail: str  # with the fix, unless all is well


def examine(*, flashing_only: bool = False) -> list[CheckResult]:
    """Opens no port, so no board is reset.

    With `flashing_only`, and off Linux, a lack of the simulator or of DFU is a note, not a failure.
    """
    lenient = flashing_only or system.NAME != "linux"
    checks: tuple[tuple[str, Callable[[], str], str], ...] = (
        ("compiler", _compiler, ""),
        ("PlatformIO", _platformio, ""),
        ("simavr", _simavr, "`simulate`, `bench`, `tune` and `board`" if lenient else ""),
        ("avrdude", lambda: _version("avrdude", "-?"), ""),
        (
            "dfu-programmer",
            lambda: _version("dfu-programmer"),
            "`flash --bridge`" if lenient else "",
        ),
        ("cache", _cache, ""),
        ("optiboot", _optiboot, "`board`"),
        ("fluidsynth", lambda: _version("fluidsynth"), "`bench` and `train` without recordings"),
        ("g++", lambda: _version("g++"), "`listen` and `train`"),
        ("PortAudio", _portaudio, "`listen`"),
        ("python-rtmidi", _rtmidi, "`--forward` and `monitor --midi-port`"),
    )
    return [*(_attempt(*check) for check in checks), *_processor(), *_ports()]


def _attempt(name: str, check: Callable[[], str], only_for: str = "") -> CheckResult:
    try:
        return CheckResult(name, "ok", check())
    except PitchgenError as error:
        if only_for:
            return CheckResult(name, "note", f"Only for {only_for}. {error}")
        return CheckResult(name, "fail", str(error))


def _version(tool: str, flag: str = "--version") -> str:
    found = tools.locate(tool)
    path = found.path
    # The exit code says nothing: some of these count a request for their version as a misuse.
    version = _VERSION.search(tools.run([path, flag], timeout_s=30).stdout.rpartition("version")[2])
    if not version:
        raise PitchgenError(
            f"{path} does not run. Install it again: {advice.install_command(tool)}"
        )
    return f"{version[0]} at {path}, {found.origin}"


def _compiler() -> str:
    """Links a program for each chip: some toolchains lack the ATmega16U2's libraries."""
    found = _version("avr-gcc", "-dumpversion")
    for tool in COMPANIONS:
        tools.require(tool)
    with files.staged({"probe.cpp": b"#include <avr/io.h>\nint main() {}\n"}) as folder:
        for chip in (BOARDS["uno"].chip, BRIDGE):
            flags = (f"-mmcu={chip.mcu}", "-std=gnu++14", "-flto")
            if tools.run([tools.require("avr-g++"), *flags, "probe.cpp"], cwd=folder).returncode:
                raise PitchgenError(
                    f"avr-gcc {found} cannot build C++14 for the {chip.mcu}. "
                    f"Install the whole toolchain: {advice.install_command('avr-gcc')}"
                )
    return f"avr-gcc {found}"


def _platformio() -> str:
    require_platformio()
    return "{}, with SCons {}".format(*map(importlib.metadata.version, ("platformio", "scons")))


def _simavr() -> str:
    harness_path()
    return "the simulator compiles against libsimavr"


def _cache() -> str:
    folder = files.cache_dir()
    with files.writing(folder), tempfile.TemporaryFile(dir=folder):
        return str(folder)


def _optiboot() -> str:
    optiboot()
    return "the simulated board's bootloader compiles"


def _portaudio() -> str:
    """Loading it would probe every sound card. Off Linux, sounddevice's wheel carries it."""
    if system.NAME == "linux" and not ctypes.util.find_library("portaudio"):
        raise PitchgenError(f"Install it: {advice.install_command('portaudio')}")
    return "installed"


def _rtmidi() -> str:
    if not importlib.util.find_spec("rtmidi"):
        raise PitchgenError(f"Install it: {advice.rtmidi_command()}")
    return "installed"


def _processor() -> Iterator[CheckResult]:
    if advice.is_arm("darwin") and not _ROSETTA.exists():
        yield CheckResult("processor", "note", f"{advice.ROSETTA} (Homebrew's tools need none.)")
    if advice.is_arm("win32"):
        yield CheckResult(
            "processor",
            "note",
            "PlatformIO has no AVR tools for Windows on ARM, so pitchgen takes the Intel ones. For "
            f"a `pio` of your own, set {advice.SYSTEM_TYPE} to {advice.INTEL_WINDOWS}.",
        )


def _ports() -> Iterator[CheckResult]:
    found = usb_ids.scan()
    for device in found:
        if device.port is None:
            yield CheckResult("port", "note", usb_ids.why_no_port(device))
            continue
        try:
            serial_ports.check_port(device.port)
        except PitchgenError as error:
            yield CheckResult("port", "note" if device.kind is Kind.UNKNOWN else "fail", str(error))
        else:
            yield CheckResult("port", "ok", str(device))
    if not any(device.kind is not Kind.UNKNOWN for device in found):
        yield CheckResult("port", "note", "No board is plugged in. `pitchgen board` simulates one.")
        yield _attempt("permissions", _serial_group, only_for="a real board")


def _serial_group() -> str:
    """With no port to look at, goes by the group that the system gives its serial ports."""
    if system.NAME != "linux" or os.getuid() == 0:
        return "serial ports need no group"
    import grp

    groups = {group.gr_name: group.gr_gid for group in grp.getgrall()}
    name = "dialout" if "dialout" in groups else "uucp"
    if groups.get(name) not in (os.getgid(), *os.getgroups()):
        raise PitchgenError(
            f"Serial ports belong to the group {name}. Join it, then log out and in again: "
            f"sudo usermod -aG {name} $USER"
        )
    return f"you are in the group {name}"
