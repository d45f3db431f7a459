"""Checks that an image was built for the chip that it is about to go on."""

import io
import re
from pathlib import Path

from elftools.common.exceptions import ELFError
from elftools.elf.elffile import ELFFile
from intelhex import IntelHex, IntelHexError

from pitchgen.boards import BOARDS, BRIDGE, Chip
from pitchgen.errors import InputError
from pitchgen.system.text import either, unreadable

_MAX_FILE_BYTES = 16 << 20  # the fullest Mega takes 0.7 MB as HEX, and more with debugging data
_ELF = b"\x7fELF"
# avr-libc's start-up: clr r1; out SREG, r1; ldi r28, lo8(RAMEND); ldi r29, hi8(RAMEND).
# The end of RAM is what tells the chips apart.
_START_UP = re.compile(rb"\x11\x24\x1f\xbe\xcf\xef([\xd0-\xdf])([\xe0-\xef])")
_BY_RAM_END = {0x100 + BRIDGE.ram_bytes: BRIDGE} | {
    board.chip.ram_start + board.chip.ram_bytes: board.chip for board in BOARDS.values()
}


def check_image(path: Path, chip: Chip) -> int:
    """Refuses a HEX file for another chip, or one that reaches the bootloader. Gives its size."""
    program = _parse(path, _read(path))
    found = _chip_of(_flash(program))
    if found is None or found.mcu != chip.mcu:
        if found is BRIDGE:
            fault = "is firmware for the USB chip, the ATmega16U2. Flash it with --bridge"
        elif found and chip is BRIDGE:
            fault = f"is firmware for the main chip, the {found.title}. Flash it without --bridge"
        elif found:
            fault = f"{_mismatch(found, chip)} Give --board {either(_boards_with(found))}"
        else:
            fault = f"was not built by avr-gcc for the {chip.mcu}. Check that it is the right file"
        raise InputError(f"{path} {fault}. Nothing was written.")
    return _check_size(path, program, chip)


def read_image(path: Path, chip: Chip) -> bytes:
    """An ELF or HEX file for the simulator, unless it is plainly for another chip."""
    content = _read(path)
    program = None if content.startswith(_ELF) else _parse(path, content, ".hex or .elf")
    found = _chip_of(_flash(program) if program else content)
    if found and found.mcu != chip.mcu:
        boards = _boards_with(found)
        fix = f"Add --set board={boards[0]}." if boards else "Name the main chip's image."
        raise InputError(f"{path} {_mismatch(found, chip)} {fix}")
    if program is None:
        if content[18:20] != b"\x53\x00":
            raise InputError(f"{path} is no AVR program. Name the .hex or .elf that a build left.")
        if not _is_whole_elf(content):
            raise InputError(f"{path} is cut off or damaged. Build it again, or copy all of it.")
        return content
    _check_size(path, program, chip)
    text = io.StringIO()
    program.write_hex_file(text)
    return text.getvalue().encode()


def _is_whole_elf(content: bytes) -> bool:
    try:
        elf = ELFFile(io.BytesIO(content))
        ends = [it["p_offset"] + it["p_filesz"] for it in elf.iter_segments()]
    except ELFError:
        return False
    ends.append(elf["e_shoff"] + elf["e_shnum"] * elf["e_shentsize"])
    return all(end <= len(content) for end in ends)


def _boards_with(chip: Chip) -> list[str]:
    return [name for name, board in BOARDS.items() if board.chip.mcu == chip.mcu]


def _mismatch(found: Chip, wanted: Chip) -> str:
    return f"was built for an {found.title}, and this board has an {wanted.title}."


def _chip_of(code: bytes) -> Chip | None:
    start_up = _START_UP.search(code)
    page = (start_up[2][0] & 0x0F) << 4 | start_up[1][0] & 0x0F if start_up else 0
    return _BY_RAM_END.get((page + 1) * 256)


def _flash(program: IntelHex) -> bytes:
    return bytes(program.tobinstr(0, min(program.maxaddr(), 0x1FFFF)))


def _check_size(path: Path, program: IntelHex, chip: Chip) -> int:
    size: int = program.maxaddr() + 1
    if size > chip.flash_bytes:
        raise InputError(
            f"{path} takes {size} bytes, and the bootloader leaves {chip.flash_bytes}. "
            "Use an image that holds the program alone, with no bootloader."
        )
    return size


def _read(path: Path) -> bytes:
    try:
        too_big = path.stat().st_size > _MAX_FILE_BYTES
        return b"" if too_big or not path.is_file() else path.read_bytes()
    except OSError as error:
        raise unreadable(path, error, "a HEX file") from None


def _parse(path: Path, content: bytes, wanted: str = ".hex") -> IntelHex:
    wrong = InputError(
        f"{path} is not a whole Intel HEX file. Name the {wanted} that a build left."
    )
    try:
        program = IntelHex(io.StringIO(content.decode("ascii"), newline=None))
    except (IntelHexError, ValueError):
        raise wrong from None
    if b":00000001FF" not in content.upper() or not len(program):
        raise wrong
    return program
