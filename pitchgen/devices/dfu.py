"""Uploads to an Uno's or a Mega's ATmega16U2 through its DFU bootloader, with dfu-programmer."""

import re
import shutil
import time
from collections.abc import Sequence
from pathlib import Path

from pitchgen import system
from pitchgen.boards import BRIDGE, DEFAULT_BRIDGE_ID
from pitchgen.devices import serial_ports, usb_ids
from pitchgen.devices.usb_ids import Device, Kind
from pitchgen.errors import InputError, PitchgenError
from pitchgen.firmware.image import check_image
from pitchgen.system import tools
from pitchgen.system.text import either

HOW_TO_ENTER = """\
Put the board's USB chip in DFU mode:
  1. Leave the board plugged in, and find the 6-pin header next to its USB socket.
  2. Short the two pins nearest the socket (RESET and GND) for a second, then let go.
  3. Its serial port disappears, and it comes back as the USB device 03eb:2fef."""

# uaccess gives the device to whoever is logged in at the machine, whatever their groups.
UDEV_FIX = (
    """echo 'SUBSYSTEM=="usb", ATTR{idVendor}=="03eb", ATTR{idProduct}=="2fef", """
    """TAG+="uaccess"' | sudo tee /etc/udev/rules.d/70-uno-dfu.rules"""
)

_TOOL = "dfu-programmer"
_ENUMERATION_S = 5.0
_ABSENT = "no device present"  # also what it says of a device that it may not open


def dfu_commands(image: Path) -> tuple[tuple[str, ...], ...]:
    """Erase, write and verify, restart: as the installed dfu-programmer spells them."""
    version = None
    if shutil.which(_TOOL):
        version = re.search(r"(\d+)\.(\d+)", tools.run([_TOOL, "--version"]).stdout)
    modern = version and (int(version[1]), int(version[2])) >= (0, 7)
    # --force skips the blank check before the erase, so these versions erase whatever it would say.
    erase, restart = (("erase", "--force"), ("launch",)) if modern else (("erase",), ("reset",))
    steps = (erase, ("flash", str(image.absolute())), restart)
    return tuple((_TOOL, BRIDGE.mcu, *step) for step in steps)


def check_target(found: Sequence[Device], port: str | None = None) -> None:
    """Refuses when the board at hand has no ATmega16U2. With none at hand, one may yet come."""
    if port and serial_ports.exists(port):
        device = serial_ports.device_on(port, found)
        if device is None or device.kind is Kind.UNKNOWN:
            raise InputError(
                f"{port} is not an Uno's or a Mega's USB port, and bridge firmware never goes to "
                "the main chip. It goes over DFU: plug the board in, and leave out --port."
            )
        found = [device]
    if sum(device.kind is Kind.DFU for device in found) > 1:
        raise InputError("More than one ATmega16U2 is in DFU mode. Unplug all but one.")
    if any(device.has_16u2 for device in found):
        return
    for device in found:
        if device.boards and device.may_have_own_usb:
            raise InputError(
                f"Found {device}. It is a USB-MIDI device by itself. Leave out --bridge, and set "
                f"board to {either(device.boards)}."
            )
        if device.kind in (Kind.SERIAL_CHIP, Kind.OLD_DFU, Kind.OLD_MEGA):
            raise InputError(
                f"Found {device}. It has no ATmega16U2, so it cannot be a USB-MIDI device. Send "
                "serial MIDI instead (`pitchgen flash --set midi.baud=115200`, then `pitchgen "
                "monitor --forward`), or wire a DIN MIDI socket to D1."
            )


def flash_bridge(image: str | Path, *, bridge_id: str = DEFAULT_BRIDGE_ID) -> int:
    """Erases the ATmega16U2 that is in DFU mode, writes a HEX file and verifies its bytes."""
    image = Path(image)
    size = check_image(image, BRIDGE)
    tools.require(_TOOL)
    erase, write, restart = dfu_commands(image)

    deadline = time.monotonic() + _ENUMERATION_S
    while True:
        found = usb_ids.scan(bridge_id)
        check_target(found)
        result = tools.run(erase, timeout_s=60)
        if _ABSENT not in result.stdout.lower():
            break
        if time.monotonic() > deadline:
            raise PitchgenError(_unreachable(found))
        time.sleep(0.5)
    if result.returncode == 0:
        result = tools.run(write, timeout_s=60)
    if result.returncode:
        raise PitchgenError(
            f"dfu-programmer failed: {result.stdout.strip()}\nThe USB chip may be blank, but its "
            "bootloader cannot be erased this way. Put it in DFU mode again, and repeat."
        )
    tools.run(restart, timeout_s=60)  # may fail as the chip leaves the bus; a replug does the same
    return size


def _unreachable(found: Sequence[Device]) -> str:
    if any(device.kind is Kind.DFU for device in found):
        return (
            "The board is in DFU mode, but you may not open it. Nothing was erased. Run this, "
            f"replug, and enter DFU mode again:\n  {UDEV_FIX}"
        )
    if system.NAME == "win32":  # which lists no device that lacks a serial port
        return (
            "dfu-programmer sees no board in DFU mode. Nothing was erased. If Device Manager shows "
            "an unknown device or an ATmega16U2, it needs a libusb driver: install the one that "
            "comes with dfu-programmer, or use Zadig on the device 03EB 2FEF. If not:\n"
            + HOW_TO_ENTER
        )
    return f"No Uno is in DFU mode, nor a Mega. Nothing was erased.\n{HOW_TO_ENTER}"
