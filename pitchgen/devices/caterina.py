"""Gets an ATmega32U4 into its bootloader, and follows its port off the bus and back."""

import time
from collections.abc import Sequence
from contextlib import suppress

from pitchgen.boards import TOUCH_BAUD
from pitchgen.devices import avrdude, serial_ports, usb_ids
from pitchgen.devices.usb_ids import Device, Kind
from pitchgen.errors import PitchgenError

USE_THE_BUTTON = (
    "Press the board's reset button, and run this again within 8 seconds. On a Pro Micro, join RST "
    "to GND twice, quickly."
)

_LEAVING_S = 3.0  # of Caterina's 8 s, in case it is already waiting
_RETURNING_S = 15.0  # Windows may first install a driver
_POLL_S = 0.03
OPENING_S = 3.0  # from when a port is listed until it opens, at most
_BAUD = 57600  # any but the touch's
_UPLOADS, _BETWEEN_UPLOADS_S = 5, 0.25


def enter(port: str, bridge_id: str) -> tuple[str, Device | None]:
    """The bootloader's port, and what is on it."""
    before = usb_ids.scan(bridge_id)
    device = serial_ports.device_on(port, before)
    if device and device.kind is Kind.CATERINA:
        return port, device
    with (
        serial_ports.open_port(port, TOUCH_BAUD, before, timeout_s=OPENING_S) as line,
        suppress(OSError),
    ):
        line.dtr = False  # which closing alone does not do on Windows
    returned = follow(port, before, bridge_id)
    device = serial_ports.device_on(returned, usb_ids.scan(bridge_id)) if returned else None
    if not returned or (device and device.kind in (Kind.SKETCH, Kind.INSTRUMENT, Kind.OURS)):
        raise PitchgenError(f"The board on {port} did not start its bootloader. {USE_THE_BUTTON}")
    return returned, device


def follow(port: str, before: Sequence[Device], bridge_id: str) -> str | None:
    """Where a restarting board turns up, once that port opens or it is plain that it will not.

    That is `port` if the board never leaves, and None if it is lost.
    """
    start, left = time.monotonic(), False
    while (waited_s := time.monotonic() - start) < _RETURNING_S:
        new = [it for it in usb_ids.scan(bridge_id) if it not in before and it.may_have_own_usb]
        here = serial_ports.exists(port)
        left = left or not here
        candidates = [it.port for it in new if it.port]
        if here and (left or waited_s > _LEAVING_S):
            candidates.append(port)
        if candidates:
            with suppress(PitchgenError):  # whoever opens it next gives the cause
                serial_ports.open_port(candidates[0], _BAUD, timeout_s=OPENING_S).close()
            if serial_ports.exists(candidates[0]):
                return candidates[0]
        time.sleep(_POLL_S)
    return None


def upload(command: Sequence[str]) -> str | None:
    """As `avrdude.failure`, but tries again while another program has the new port."""
    for _ in range(_UPLOADS - 1):
        log = avrdude.failure(command)
        if log is None or not avrdude.could_not_open(log):
            return log
        time.sleep(_BETWEEN_UPLOADS_S)
    return avrdude.failure(command)
