"""Choosing and opening a serial port, and telling missing, busy and denied apart."""

import errno
import os
import re
import struct
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import serial
from serial.tools import list_ports

from pitchgen import system
from pitchgen.devices.usb_ids import Device, Kind, why_no_port
from pitchgen.errors import InputError, PitchgenError

_RETRY_S = 0.05
_PROCESSES = Path("/proc")
_TIOCGEXCL = 0x80045440  # Linux; not in termios
# On macOS any other speed takes an ioctl that a pseudo-terminal, which has no speed, refuses.
_MACOS_PTY, _MACOS_PTY_BAUDS = re.compile(r"/dev/ttys\d+"), (1200, 57600, 115200)


def choose_port(devices: Sequence[Device], board: str = "uno") -> str:
    """The one port that looks most like `board`. A serial chip may be on a clone of many."""
    known = [device for device in devices if device.kind is not Kind.UNKNOWN]
    possible = [device for device in known if board in device.boards]
    likely = [it for it in possible if it.kind is not Kind.SERIAL_CHIP] or possible or known
    ports = [device.port for device in likely if device.port]
    if len(ports) == 1:
        return ports[0]
    if ports:
        listing = "".join(f"  {device}\n" for device in likely if device.port)
        raise InputError(f"More than one board is plugged in:\n{listing}Name one with --port.")
    if likely:
        others = "".join(f" For {device}, add --port." for device in known if device.port)
        raise PitchgenError(why_no_port(likely[0]) + others)
    others = "".join(f" If yours is {device}, name it with --port." for device in devices)
    raise PitchgenError(
        "No board was found. Plug it in, with a cable that carries data and not only power. An Uno "
        "that shows up only as a MIDI device needs its jumper moved, and a replug."
        + (others or " To try without one, run `pitchgen board` and give its port to --port.")
    )


def device_on(port: str, devices: Sequence[Device]) -> Device | None:
    # It may be a link in /dev/serial/by-id.
    real = _com_name(port) if system.NAME == "win32" else os.path.realpath(port)
    return next((each for each in devices if each.port in (port, real)), None)


def exists(port: str) -> bool:
    if system.NAME == "win32":
        return any(each.device == _com_name(port) for each in list_ports.comports())
    return Path(port).exists()


def full_name(port: str) -> str:
    """The port as another program must be given it. avrdude has its own idea of usb or net:x."""
    return _com_name(port) if system.NAME == "win32" else str(Path(port).absolute())


def _com_name(port: str) -> str:
    """A Windows port is no file. COM10 and up may be written with the prefix for devices."""
    return port.removeprefix("\\\\.\\").upper()


def open_port(
    port: str, baud: int, devices: Sequence[Device] = (), *, timeout_s: float = 0
) -> serial.Serial:
    """Opens a port for ourselves alone, with DTR raised. That resets an Arduino.

    A system lists a new port before its driver is ready, before its group may use it, and while a
    modem manager tries it out. `timeout_s` is how long to wait for those.
    """
    deadline = time.monotonic() + timeout_s
    while True:
        try:
            return _open(port, baud, devices)
        except PitchgenError as error:
            if isinstance(error, InputError) or time.monotonic() >= deadline:
                raise
        time.sleep(_RETRY_S)


def _open(port: str, baud: int, devices: Sequence[Device]) -> serial.Serial:
    check_port(port, devices)
    if system.NAME == "darwin" and _MACOS_PTY.fullmatch(os.path.realpath(port)):
        baud = baud if baud in _MACOS_PTY_BAUDS else 38400
    try:
        line = serial.Serial(port, baud, timeout=0.05, exclusive=True)
    except (ValueError, OverflowError, NotImplementedError) as error:
        raise _wrong_speed(port, baud) from error
    except OSError as error:
        if error.errno == errno.EINVAL:  # a driver's refusal of the speed, on macOS
            raise _wrong_speed(port, baud) from error
        raise _refusal(port, error, devices) from error
    if _claimed(line):
        line.close()
        raise PitchgenError(_busy(port))
    return line


def check_port(port: str, devices: Sequence[Device] = ()) -> None:
    """Raises what can be told without opening the port."""
    if system.NAME == "win32":
        return
    path = Path(port)
    if not path.exists():
        raise PitchgenError(_missing(port, devices))
    if not path.is_char_device():
        raise _not_a_port(port)
    if not os.access(path, os.R_OK | os.W_OK):
        raise PitchgenError(_denied(port))
    # Whatever serves a pseudo-terminal keeps it open, so there only a lock means busy.
    if not path.resolve().is_relative_to("/dev/pts") and holders(port):
        raise PitchgenError(_busy(port))


def holders(port: str) -> list[str]:
    """The other programs that have a port open, as far as Linux lets us see."""
    found = []
    for process in _PROCESSES.glob("[0-9]*"):
        with suppress(OSError):
            opened = set()
            for descriptor in (process / "fd").iterdir():
                with suppress(OSError):
                    opened.add(descriptor.readlink())
            if Path(port).resolve() in opened and int(process.name) != os.getpid():
                found.append(f"{(process / 'comm').read_text().strip()} (process {process.name})")
    return found


def _claimed(line: serial.Serial) -> bool:
    """Whether another program asked for the port alone, which does not keep root out."""
    if sys.platform != "linux":
        return False
    import fcntl

    with suppress(OSError):
        return bool(struct.unpack("i", fcntl.ioctl(line.fileno(), _TIOCGEXCL, bytes(4)))[0])
    return False


def _refusal(port: str, error: OSError, devices: Sequence[Device]) -> PitchgenError:
    if system.NAME == "win32":  # pyserial keeps only the name of the error there
        if "PermissionError" in str(error):
            return PitchgenError(_busy(port))
        if "FileNotFoundError" in str(error):
            return PitchgenError(_missing(port, devices))
    if error.errno in (errno.EBUSY, errno.EAGAIN):
        return PitchgenError(_busy(port))
    if error.errno in (errno.EACCES, errno.EPERM):
        return PitchgenError(_denied(port))
    if error.errno in (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.EIO):
        return PitchgenError(_missing(port, devices))
    if os.strerror(errno.ENOTTY) in str(error):
        return _not_a_port(port)
    return PitchgenError(f"Cannot open {port}: {error}. Replug the board and try again.")


def _wrong_speed(port: str, baud: int) -> InputError:
    fix = "Install its serial chip's maker's driver, or use another board"
    if baud < 115200:
        fix = "Build with --set midi.baud=115200"
    return InputError(f"{port} cannot run at {baud} baud. {fix}.")


def _not_a_port(port: str) -> InputError:
    return InputError(f"{port} is not a serial port. `pitchgen doctor` lists the ports.")


def _missing(port: str, devices: Sequence[Device]) -> str:
    hints = [f"There is {each}." if each.port else why_no_port(each) for each in devices]
    return " ".join([f"The port {port} does not exist.", *(hints or ["Plug the board in."])])


def _busy(port: str) -> str:
    users = " and ".join(holders(port)[:3]) or "another program"
    return (
        f"The port {port} is busy: {users} has it open. Close that, most likely a serial monitor, "
        "and try again."
    )


def _denied(port: str) -> str:
    import grp
    import pwd

    status = Path(port).stat()
    group, members = str(status.st_gid), []
    with suppress(KeyError):
        entry = grp.getgrgid(status.st_gid)
        group = entry.gr_name
        members = [user.pw_uid for user in pwd.getpwall() if user.pw_name in entry.gr_mem]
    if status.st_gid == 0 or status.st_mode & 0o060 != 0o060:  # joining would not help
        fix = f"Until it is next unplugged, take it over: sudo chown $USER {port}"
    elif os.getuid() in members:
        fix = "You joined that group after you logged in. Log out and in again."
    else:
        fix = f"Join it, then log out and in again: sudo usermod -aG {group} $USER"
    return f"Permission denied for the port {port}, which belongs to the group {group}. {fix}"
