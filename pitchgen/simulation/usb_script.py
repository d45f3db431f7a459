"""What a USB host does, as steps for sim/usb/session.cpp. Scripts are joined with `+`."""

import struct
from pathlib import Path

Script = list[str]

DEVICE, CONFIGURATION, STRING, DEVICE_QUALIFIER = 1, 2, 3, 6
ENGLISH = 0x0409
WHOLE = 0xFFFF  # the host model puts the configuration's own length in its place


def wait(seconds: float) -> Script:
    return [f"wait {seconds}"]


def control(kind: int, value: int = 0, index: int = 0, data: int | bytes = 0) -> Script:
    """`kind` is bmRequestType and bRequest; `data` is what to write, or how much to read."""
    length, payload = (data, b"") if isinstance(data, int) else (len(data), data)
    request = struct.pack(">H", kind) + struct.pack("<3H", value, index, length)
    return [f"control {(request + payload).hex()}"]


def get_descriptor(kind: int, length: int, index: int = 0) -> Script:
    language = ENGLISH if kind == STRING and index else 0
    return control(0x8006, kind << 8 | index, language, length)


def set_address(address: int) -> Script:
    return control(0x0005, address) + wait(0.002)  # USB 2.0, 9.2.6.3


def set_configuration(number: int = 1) -> Script:
    return control(0x0009, number)


def set_line_coding(baud: int) -> Script:
    return control(0x2120, data=struct.pack("<I3B", baud, 0, 0, 8))


def set_dtr(asserted: bool) -> Script:
    return control(0x2122, 3 if asserted else 0)


def open_port(baud: int) -> Script:
    """As Linux does it: at the last rate, and then at the one that the program sets."""
    return ["serial 1", *set_line_coding(9600), *set_dtr(True), *set_line_coding(baud)]


def read_midi(on: bool) -> Script:
    """Starts or stops polling the endpoint, for a program that gets all that comes."""
    return [f"midi {on:d}"]


def open_midi_as_linux(first_read_s: float = 0.02) -> Script:
    """Linux polls from when a program opens the port, but discards all until its first read."""
    return ["discard 1", *read_midi(True), *wait(first_read_s), "discard 0"]


def suspend() -> Script:
    return ["halt", *wait(0.003), "suspend"]  # USB 2.0, 7.1.7.6


def bus_reset() -> Script:
    return ["halt", "wake", *wait(0.01), "reset", *wait(0.01), "resume"]  # USB 2.0, 7.1.7.5


def plug_in() -> Script:
    """The bus idles while the host debounces the plug, so a device's first state is suspend."""
    return ["attach", *suspend(), *wait(0.1)]


def enumerate_device() -> Script:
    """From a bus reset to a configured device. The first 8 bytes give endpoint 0's size."""
    return [
        *bus_reset(),
        *get_descriptor(DEVICE, 8),
        *set_address(5),
        *get_descriptor(DEVICE, 18),
        *get_descriptor(DEVICE_QUALIFIER, 10),
        *get_descriptor(CONFIGURATION, 9),
        *get_descriptor(CONFIGURATION, WHOLE),
        *(step for index in (0, 2, 1, 3) for step in get_descriptor(STRING, 255, index)),
        *set_configuration(),
    ]


def listen() -> Script:
    """Plug in, with a program that reads the MIDI port from the first moment."""
    return plug_in() + enumerate_device() + read_midi(True)


def hand_to_kernel(socket: Path) -> Script:
    """Plug in, and leave the rest to whatever speaks USB/IP on a Unix socket."""
    return [*plug_in(), *bus_reset(), *set_address(5), f"relay {socket}", "stop"]
