"""What is plugged in, and what its USB ids say about it."""

from contextlib import suppress
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from serial.tools import list_ports

from pitchgen.boards import (
    BOARDS,
    DEFAULT_BRIDGE_ID,
    MEGA_8U2_IDS,
    NATIVE_DIGIT,
    SLOW_PRO_MICRO_IDS,
)
from pitchgen.system import advice

# Linux alone lists the devices that have no serial port.
SYSFS_USB = Path("/sys/bus/usb/devices")


class Kind(Enum):
    STOCK = "a board with Arduino's firmware on its ATmega16U2"
    OLD_MEGA = "a Mega with an ATmega8U2"
    BRIDGE = "an Uno or Mega with pitchgen's USB bridge"
    SERIAL_CHIP = "a fixed serial chip"
    OTHER_MIDI = "an Uno or Mega with other USB-MIDI firmware"
    SKETCH = "an ATmega32U4 that runs a sketch"
    CATERINA = "an ATmega32U4 in its bootloader"
    INSTRUMENT = "an ATmega32U4 board with pitchgen's firmware"
    OURS = "a board with pitchgen's firmware"  # the system gave no serial number to tell which
    SLOW_PRO_MICRO = "a Pro Micro for 3.3 V and 8 MHz"
    DFU = "an ATmega16U2 in DFU mode"
    OLD_DFU = "an ATmega8U2 in DFU mode"
    UNKNOWN = "an unknown device"


_SERIAL_CHIPS = {
    "1a86:7523": "CH340",
    "1a86:7522": "CH340",
    "1a86:5523": "CH341",
    "1a86:55d3": "CH343",
    "1a86:55d4": "CH9102",
    "0403:6001": "FTDI FT232R",
    "0403:6015": "FTDI FT231X",
    "10c4:ea60": "CP210x",
    "067b:2303": "PL2303",
}
_NAMED = {it: name for name, board in BOARDS.items() for it in board.usb_ids + board.bootloader_ids}
_KINDS = {
    **dict.fromkeys(_SERIAL_CHIPS, Kind.SERIAL_CHIP),
    **{it: Kind.STOCK if BOARDS[name].has_bridge else Kind.SKETCH for it, name in _NAMED.items()},
    **{it: Kind.CATERINA for board in BOARDS.values() for it in board.bootloader_ids},
    **dict.fromkeys(MEGA_8U2_IDS, Kind.OLD_MEGA),
    **dict.fromkeys(SLOW_PRO_MICRO_IDS, Kind.SLOW_PRO_MICRO),
    DEFAULT_BRIDGE_ID: Kind.BRIDGE,
    "03eb:2048": Kind.OTHER_MIDI,  # LUFA's MIDI demo id, which dualMoco keeps
    "03eb:2fef": Kind.DFU,
    "03eb:2fee": Kind.OLD_DFU,
    "03eb:2ff7": Kind.OLD_DFU,  # Arduino built that bootloader as an AT90USB82
}
# Atmel's, Arduino's two, and the shared ones that home-made firmware borrows.
_HOBBY_VENDORS = ("03eb", "2341", "2a03", "16c0", "1209")
_MIDI_INTERFACE = ("01", "03")  # audio class, MIDI streaming
_UNIQUE_DIGITS = 20  # of our firmware's serial number, before the one that tells the chip


@dataclass(frozen=True)
class Device:
    usb_id: str  # as lsusb prints it
    kind: Kind
    port: str | None = None

    @property
    def has_16u2(self) -> bool:
        return self.kind in (Kind.STOCK, Kind.BRIDGE, Kind.OURS, Kind.OTHER_MIDI, Kind.DFU)

    @property
    def named_board(self) -> str | None:
        return _NAMED.get(self.usb_id)

    @property
    def boards(self) -> list[str]:
        """Those that it may be, as a spec names them."""
        if self.named_board:
            return [self.named_board]
        if self.kind in (Kind.UNKNOWN, Kind.SLOW_PRO_MICRO):
            return []
        if self.kind is Kind.OURS:
            return [name for name, it in BOARDS.items() if it.has_bridge or it.chip.has_usb]
        own_usb = self.kind is Kind.INSTRUMENT
        alike = [name for name, board in BOARDS.items() if board.chip.has_usb == own_usb]
        return [name for name in alike if BOARDS[name].has_bridge or not self.has_16u2]

    @property
    def may_have_own_usb(self) -> bool:
        return not self.boards or any(BOARDS[name].chip.has_usb for name in self.boards)

    def __str__(self) -> str:
        what = self.kind.value
        if chip := _SERIAL_CHIPS.get(self.usb_id):
            what = f"a board with the {chip} chip"
        elif self.named_board and self.kind is not Kind.OLD_MEGA:
            model = BOARDS[self.named_board].title.split(maxsplit=1)[1]
            what = f"{'an' if model == 'Uno' else 'a'} {model}"
            what += " in its bootloader" if self.kind is Kind.CATERINA else ""
        what += f" ({self.usb_id})"
        return f"{what} on {self.port}" if self.port else what


def scan(bridge_id: str = DEFAULT_BRIDGE_ID) -> list[Device]:
    """Every USB serial port, then the boards that have none. `bridge_id` is a spec's usb.id."""
    kinds = {bridge_id: Kind.BRIDGE} | _KINDS
    found = []
    for port in sorted(list_ports.comports(), key=lambda port: port.device):
        if port.vid is not None and port.pid is not None:
            usb_id = f"{port.vid:04x}:{port.pid:04x}"
            kind: Kind | None = kinds.get(usb_id)
            if kind is Kind.BRIDGE:
                if not port.serial_number:
                    kind = Kind.OURS
                elif port.serial_number[_UNIQUE_DIGITS:] >= str(NATIVE_DIGIT):
                    kind = Kind.INSTRUMENT
            found.append(Device(usb_id, kind or Kind.UNKNOWN, port.device))
    with_ports = {device.usb_id for device in found}
    for entry in sorted(SYSFS_USB.glob("*/idVendor")):
        with suppress(OSError):  # unplugged meanwhile
            vendor, product = _read(entry.parent, "idVendor", "idProduct")
            usb_id = f"{vendor}:{product}"
            kind = kinds.get(usb_id)
            if kind is None and vendor in _HOBBY_VENDORS and _speaks_midi(entry.parent):
                kind = Kind.OTHER_MIDI
            if kind and usb_id not in with_ports:
                found.append(Device(usb_id, kind))
    return found


def why_no_port(device: Device) -> str:
    """Why a board that is plugged in shows no serial port, and how to get one."""
    match device.kind:
        case Kind.OTHER_MIDI:
            fix = (
                "With dualMoco, put a jumper on pins 4 and 6 (PB2 and ground) of the 6-pin header "
                "by the USB socket, then unplug and replug: the jumper is read only at power-up. "
                "Some firmware wants the jumper off instead. `pitchgen flash --bridge` installs "
                "firmware that needs no jumper."
            )
        case Kind.BRIDGE:
            fix = (
                "In jumper mode it is either MIDI or serial. Take off or put on the jumper on pins "
                "4 and 6 (PB2 and ground) of the 6-pin header by the USB socket, then unplug and "
                "replug."
            )
        case Kind.DFU | Kind.OLD_DFU:
            fix = "Unplug and replug it, or finish with `pitchgen flash --bridge`."
        case _:
            fix = (
                "Its driver is not loaded, or a braille driver has taken it. Replug it; if you use "
                f"no braille display: {advice.remove_command('brltty')}"
            )
    return f"Found {device}, but it has no serial port. {fix}"


def _speaks_midi(device: Path) -> bool:
    interfaces = (path.parent for path in device.glob("*/bInterfaceClass"))
    return any(
        _read(interface, "bInterfaceClass", "bInterfaceSubClass") == _MIDI_INTERFACE
        for interface in interfaces
    )


def _read(folder: Path, *names: str) -> tuple[str, ...]:
    return tuple((folder / name).read_text().strip() for name in names)
