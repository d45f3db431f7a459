"""No real hardware: the USB bus is a folder, and every port a pseudo-terminal."""

import os
import select
import sys
import termios
import threading
import tty
from contextlib import ExitStack
from pathlib import Path
from subprocess import PIPE
from types import SimpleNamespace

import pytest
from intelhex import IntelHex
from rig import plan_for
from serial.tools import list_ports

from pitchgen.cli.main import run
from pitchgen.devices import usb_ids
from pitchgen.firmware.build import build_bridge_cached, build_cached
from pitchgen.planning.bridge import plan_bridge
from pitchgen.system import tools


@pytest.fixture(autouse=True)
def plug(tmp_path, monkeypatch):
    """`plug("2341:0043", port)` puts a device on the bus. Each test has its own working folder."""
    bus, serial_ports = tmp_path / "usb", []
    bus.mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(usb_ids, "SYSFS_USB", bus)
    monkeypatch.setattr(list_ports, "comports", lambda: serial_ports)

    def plug(usb_id, port=None, interface="02:02", serial_number=None):
        device = bus / f"1-{len(list(bus.iterdir())) + 1}"
        (device / "1.0").mkdir(parents=True)
        names = ("idVendor", "idProduct", "1.0/bInterfaceClass", "1.0/bInterfaceSubClass")
        for name, value in zip(names, f"{usb_id}:{interface}".split(":"), strict=True):
            (device / name).write_text(f"{value}\n")
        if port:
            vendor, product = (int(half, 16) for half in usb_id.split(":"))
            serial_ports.append(
                SimpleNamespace(device=port, vid=vendor, pid=product, serial_number=serial_number)
            )

    return plug


@pytest.fixture
def cli(capsys):
    def cli(*args):
        code = run([str(arg) for arg in args])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return cli


@pytest.fixture
def spawn(monkeypatch):
    """Starts a command line in a process of its own, which ends with the test."""
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]), prepend=os.pathsep)
    with ExitStack() as running:
        yield lambda *args, **pipes: running.enter_context(
            tools.spawn([sys.executable, "-m", "pitchgen", *args], stdout=PIPE, text=True, **pipes)
        )


class Terminal:
    def __init__(self):
        self.master, self.slave = os.openpty()
        tty.setraw(self.slave)
        self.port = os.ttyname(self.slave)

    def unplug(self):
        if self.master is not None:
            os.close(self.master)
            os.close(self.slave)
            self.master = None


@pytest.fixture
def terminal():
    terminal = Terminal()
    yield terminal
    terminal.unplug()


class Bootloader(threading.Thread):
    """As much of STK500 version 1 (Atmel's AVR061) as avrdude asks of an Arduino."""

    def __init__(self, terminal):
        super().__init__(daemon=True)
        self.port, self.line = terminal.port, terminal.master
        self.speed, self.signature = termios.B115200, b"\x1e\x95\x0f"
        self.flash = bytearray(b"\xff" * 32768)
        self.stuck_at = None  # a byte of flash that will not take a write
        self.done = threading.Event()

    def holds(self, image):
        program = IntelHex(str(image)).tobinstr()
        return self.flash[: len(program)] == program

    def run(self):
        address = 0
        while command := self.take(1):
            lengths = {b"A": 1, b"B": 20, b"E": 5, b"U": 2, b"V": 4, b"d": 3, b"t": 3}
            arguments = self.take(lengths.get(command, 0))
            size = int.from_bytes(arguments[:2])
            reply = {b"A": b"\x04", b"V": b"\x00", b"u": self.signature}.get(command, b"")
            if command == b"U":
                address = 2 * int.from_bytes(arguments, "little")
            elif command == b"d":
                self.flash[address : address + size] = self.take(size)
                if self.stuck_at is not None:
                    self.flash[self.stuck_at] = 0xFF
            elif command == b"t":
                reply = self.flash[address : address + size]
            self.take(1)
            understood = termios.tcgetattr(self.line)[5] == self.speed
            os.write(self.line, b"\x14" + reply + b"\x10" if understood else b"\xe0")

    def take(self, count):
        data = b""
        while len(data) < count and not self.done.is_set():
            if select.select([self.line], [], [], 0.05)[0]:
                data += os.read(self.line, count - len(data))
        return data


@pytest.fixture
def bootloader(terminal):
    bootloader = Bootloader(terminal)
    bootloader.start()
    yield bootloader
    bootloader.done.set()
    bootloader.join()


@pytest.fixture(scope="session")
def main_hex():
    return build_cached(plan_for("clarinet")).hex


@pytest.fixture(scope="session")
def bridge_hex():
    return build_bridge_cached(plan_bridge(plan_for("clarinet").spec)).hex
