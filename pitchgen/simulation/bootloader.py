"""The boards' bootloaders, from an Arduino AVR core."""

import os
from pathlib import Path

from pitchgen.boards import BOARDS
from pitchgen.errors import PitchgenError
from pitchgen.simulation.peripheral import Argument
from pitchgen.system import advice, files, search, tools

_DEBIAN = Path("/usr/share/arduino/hardware/arduino/avr")
_STK500V2 = "stk500boot_v2_mega2560.hex"
_CATERINAS = {
    "leonardo": "Caterina-Leonardo.hex",
    "micro": "Caterina-Micro.hex",
    "pro-micro": "Caterina-promicro16.hex",
}
_OPTIBOOT_ADDRESS = 0x7E00
_SOURCES = ("optiboot.c", "boot.h", "pin_defs.h", "stk500.h")
_FLAGS = (
    "-mmcu=atmega328p",
    "-DF_CPU=16000000L",
    "-DLED_START_FLASHES=0",  # blinking does not fit in the 512 bytes
    "-Os",
    "-fno-inline-small-functions",
    "-fno-split-wide-types",
    "-nostartfiles",
    "-nostdlib",
    "-Wl,--relax,--gc-sections",
    "-Wl,--section-start=.text=0x7e00,--section-start=.version=0x7ffe",
)


def bootloader_arguments(board: str) -> list[Argument]:
    """None for a Caterina that is not at hand, which Debian lacks. The harness then stands in."""
    loader = BOARDS[board].bootloader
    if loader.name == "caterina":
        image = _ready_made("caterina", _CATERINAS[board])
        return [("bootloader", image)] if image else []
    if loader.name != "stk500v2":  # the old Nano's too, at its speed
        return [("bootloader", optiboot(loader.baud)), ("boot_address", _OPTIBOOT_ADDRESS)]
    if image := _ready_made("stk500v2", _STK500V2):
        return [("bootloader", image)]
    raise PitchgenError(
        f"The Mega's bootloader is not installed. Install it: {advice.install_command('optiboot')}"
        f"\nOr set PITCHGEN_ARDUINO to a folder that holds {_STK500V2}."
    )


def _folders(kind: str) -> list[Path]:
    return [
        core / "bootloaders" / kind for core in (_DEBIAN, *search.arduino_folders("hardware/avr"))
    ]


def _ready_made(kind: str, name: str) -> Path | None:
    folders = filter(None, [os.environ.get("PITCHGEN_ARDUINO"), *_folders(kind)])
    return next(filter(Path.is_file, (Path(folder, name) for folder in folders)), None)


def optiboot(baud: int = 115200) -> Path:
    """Its ELF file, built into the cache. Debian's own image is 20 bytes too long for the chip."""
    places = _folders("optiboot")
    source = Path(
        os.environ.get("PITCHGEN_OPTIBOOT") or next(filter(Path.is_dir, places), places[0])
    )
    try:
        contents = {name: (source / name).read_bytes() for name in _SOURCES}
    except OSError as error:
        raise PitchgenError(
            f"optiboot's source is not in {source}. "
            f"Install it: {advice.install_command('optiboot')}"
            "\nOr set PITCHGEN_OPTIBOOT to the folder bootloaders/optiboot of an Arduino AVR core."
        ) from error
    compiler, flags = tools.require("avr-gcc"), (*_FLAGS, f"-DBAUD_RATE={baud}")
    key = files.content_key(contents, tools.identity(compiler), *flags)
    image = files.cache_dir() / "programs" / f"optiboot-{key}.elf"
    if not image.exists():
        with files.staged(contents) as folder:
            result = tools.run([compiler, *flags, "optiboot.c", "-o", "boot.elf"], cwd=folder)
            if result.returncode:
                raise PitchgenError(f"optiboot does not compile:\n{result.stdout.rstrip()}")
            files.write_atomic(image, (folder / "boot.elf").read_bytes())
    return image
