"""Uploads to a board's main chip through its bootloader, with avrdude."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pitchgen.boards import BOARDS, DEFAULT_BRIDGE_ID
from pitchgen.devices import avrdude, caterina, serial_ports, usb_ids
from pitchgen.devices.usb_ids import Device, Kind
from pitchgen.errors import InputError, PitchgenError
from pitchgen.firmware.build import Build, build_cached
from pitchgen.firmware.image import check_image
from pitchgen.firmware.sizing import make_plan
from pitchgen.planning.plan import Plan
from pitchgen.spec.loader import with_overrides
from pitchgen.system import tools
from pitchgen.system.text import either

_IF_SILENT = (
    "Check that the spec's board is right, take off whatever is wired to D0 and D1, close any "
    "serial monitor, and try again; if the board has no auto-reset, press its reset button as the "
    "upload starts."
)
_OTHER_SPEED = {"optiboot": "nano-old", "atmegaboot": "nano"}  # by the bootloader that is silent


@dataclass(frozen=True)
class Upload:
    """An image that was written and read back."""

    port: str  # where the board is now
    board: str  # as its bootloader answered
    verified_bytes: int
    command: tuple[str, ...]
    image: Path
    device: Device | None = None  # as it showed itself on the bus

    @property
    def warning(self) -> str | None:
        """If the USB ids named another board than the firmware's."""
        board = BOARDS[self.board]
        if not self.device or self.device.named_board in (None, self.board, board.clones_pose_as):
            return None
        return f"That was {self.device}, and the firmware is for the {board.title}."


def upload_command(image: Path, board: str, port: str) -> tuple[str, ...]:
    """avrdude checks the chip's signature and verifies, since nothing here turns those off."""
    arguments = BOARDS[board].avrdude_arguments
    return (*avrdude.program(), *arguments, "-P", port, "-U", f"flash:w:{image.absolute()}:i")


def reach(port: str | None, board: str, bridge_id: str) -> tuple[str, Device | None]:
    """The port that an upload would go to, and what is on it. Raises if none could."""
    tools.require("avrdude")
    found = usb_ids.scan(bridge_id)
    try:
        port = port or serial_ports.choose_port(found, board)
    except PitchgenError as error:
        if isinstance(error, InputError) or not BOARDS[board].chip.has_usb:
            raise
        raise PitchgenError(f"{error}\nIf it is plugged in: {caterina.USE_THE_BUTTON}") from None
    device = serial_ports.device_on(port, found)
    check_board(device, board)
    # A board with its own USB may have come onto the bus just now.
    timeout_s = caterina.OPENING_S if BOARDS[board].chip.has_usb else 0
    serial_ports.open_port(port, BOARDS[board].upload_baud, found, timeout_s=timeout_s).close()
    return serial_ports.full_name(port), device


def check_board(device: Device | None, board: str) -> None:
    """Refuses a device that lacks the chip or the pins of `board`.

    Many a Pro Micro has a Leonardo's or a Micro's ids, so those do not count against it.
    """
    if device is None or device.kind is Kind.UNKNOWN:
        return
    wanted = BOARDS[board]
    alike = [BOARDS[it] for it in device.boards if BOARDS[it].chip.mcu == wanted.chip.mcu]
    if device.kind is Kind.SLOW_PRO_MICRO:
        fix = "pitchgen needs the one for 5 V and 16 MHz."
    elif not any(wanted.pins.keys() <= it.pins.keys() for it in alike):
        fix = (
            f"The firmware is for the {wanted.title}. "
            f"Set board to {either(device.boards)}, or name another with --port."
        )
    else:
        return
    raise InputError(f"Found {device}. {fix} Nothing was written.")


def flash(
    image: str | Path,
    *,
    board: str = "uno",
    port: str | None = None,
    bridge_id: str = DEFAULT_BRIDGE_ID,
    image_for: Callable[[str], Path] | None = None,
) -> Upload:
    """Writes a HEX file to the board on `port`, or to the only one plugged in, and verifies it.

    Few people know which bootloader their Nano has, so when a serial chip's board gives no answer
    the other speed is tried, with the image that `image_for` builds for that board.
    """
    image, chip = Path(image), BOARDS[board].chip
    size = check_image(image, chip)
    port, device = reach(port, board, bridge_id)
    if chip.has_usb:
        port, device = caterina.enter(port, bridge_id)
        check_board(device, board)  # our firmware's ids hid the board's own
    on_the_bus = usb_ids.scan(bridge_id)

    command = upload_command(image, board, port)
    log = caterina.upload(command) if chip.has_usb else avrdude.failure(command)
    other = _OTHER_SPEED.get(BOARDS[board].bootloader.name)
    may_be_nano = not (device and device.has_16u2) and serial_ports.exists(port)
    if log and avrdude.unanswered(log) and other and may_be_nano:
        board = other
        with suppress(InputError):  # too big for a Nano, so the first answer stands
            image = image_for(board) if image_for else image
            size = check_image(image, BOARDS[board].chip)
            command = upload_command(image, board, port)
            log = avrdude.failure(command)
    if log is not None:
        if_silent = caterina.USE_THE_BUTTON if chip.has_usb else _IF_SILENT
        raise PitchgenError(avrdude.explain(log, port, chip.title, if_silent))
    if chip.has_usb:
        port = caterina.follow(port, on_the_bus, bridge_id) or port
    return Upload(port, board, size, command, image, device)


def flash_plan(
    plan: Plan,
    port: str | None = None,
    build: Callable[[Plan], Build] = build_cached,
) -> Upload:
    """Builds for the board that answers: the old bootloader never gets past a watchdog reset."""
    spec = plan.spec
    return flash(
        build(plan).hex,
        board=spec.board,
        port=port,
        bridge_id=spec.usb.id,
        image_for=lambda board: build(for_board(plan, board)).hex,
    )


def for_board(plan: Plan, board: str) -> Plan:
    return make_plan(with_overrides(plan.spec, {"board": board}))
