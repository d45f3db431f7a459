"""Turns a plan into a generated folder and an image.

Images are cached under the digest of all that went into them, so none can be stale.
"""

import json
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from elftools.elf.elffile import ELFFile

from pitchgen.boards import Chip
from pitchgen.errors import PitchgenError
from pitchgen.firmware import folder
from pitchgen.firmware.compiler import ELF, HEX, LOG, compile_project, toolchain_identity
from pitchgen.firmware.layout import Project, bridge_project, firmware_project, recorder_project
from pitchgen.planning.bridge import BridgePlan
from pitchgen.planning.plan import Plan, Sizes
from pitchgen.system import files

_RECEIPT = "receipt.json"
_KEEP_UNUSED_S = 30 * 24 * 3600


@dataclass(frozen=True)
class Build:
    """A compiled image, and what it takes of its chip."""

    directory: Path
    chip: Chip
    flash_bytes: int
    ram_bytes: int  # static; the stack comes on top
    warnings: tuple[str, ...] = ()  # the compiler's

    @property
    def elf(self) -> Path:
        return self.directory / ELF

    @property
    def hex(self) -> Path:
        return self.directory / HEX


def generate(plan: Plan, out: str | Path | None = None, *, force: bool = False) -> Path:
    """Writes the PlatformIO project to `out`, by default generated/<name>, and returns its path."""
    return _generate(firmware_project(plan), out, force)


def build(plan: Plan, out: str | Path | None = None, *, force: bool = False) -> Build:
    """As `generate`, and leaves firmware.elf and firmware.hex there too."""
    return _build(firmware_project(plan), out, force)


def build_cached(plan: Plan) -> Build:
    """The image alone, in the cache."""
    return _cached(firmware_project(plan))


def sizes_of(plan: Plan) -> Sizes:
    """As compiled, even where that is more than the chip holds."""
    image = _compiled(firmware_project(plan))
    return Sizes(image.flash_bytes, image.ram_bytes)


def generate_bridge(
    plan: BridgePlan, out: str | Path | None = None, *, force: bool = False
) -> Path:
    return _generate(bridge_project(plan), out, force)


def build_bridge(plan: BridgePlan, out: str | Path | None = None, *, force: bool = False) -> Build:
    return _build(bridge_project(plan), out, force)


def build_bridge_cached(plan: BridgePlan) -> Build:
    return _cached(bridge_project(plan))


def build_recorder_cached(plan: Plan) -> Build:
    return _cached(recorder_project(plan))


def _generate(project: Project, out: str | Path | None, force: bool) -> Path:
    directory = project.directory(out)
    with folder.claimed(directory, project.files, force=force):
        _write_sources(project, directory, force)
    return directory


def _build(project: Project, out: str | Path | None, force: bool) -> Build:
    directory = project.directory(out)
    with folder.claimed(directory, {**project.files, ELF: None, HEX: None}, force=force):
        _write_sources(project, directory, force)
        image = _cached(project)
        images = {ELF: image.elf.read_bytes(), HEX: image.hex.read_bytes()}
        folder.sync(directory, {**project.files, **images}, force=force)
    return replace(image, directory=directory)


def _write_sources(project: Project, directory: Path, force: bool) -> None:
    """An image stays only beside the very sources that it was made from."""
    images = folder.holds(directory, project.files, besides={ELF, HEX})
    folder.sync(directory, {**project.files, **images}, force=force)


def _cached(project: Project) -> Build:
    image = _compiled(project)
    chip = project.chip
    if image.flash_bytes > chip.flash_bytes or image.ram_bytes > chip.ram_bytes:
        raise PitchgenError(
            f"The firmware does not fit in {chip.flash_bytes} bytes of flash and {chip.ram_bytes} "
            f"of RAM: it takes {image.flash_bytes} and {image.ram_bytes}. Narrow the range, or "
            "set display.view to none."
        )
    return image


def _compiled(project: Project) -> Build:
    key = files.content_key(project.files, toolchain_identity())
    entry = files.cache_dir() / "images" / key
    if found := _load(entry, project.chip):
        return found
    with files.locked(entry / "lock"):
        if found := _load(entry, project.chip):  # another process had the lock
            return found
        products = compile_project(project)
        for name, data in products.items():
            files.write_atomic(entry / name, data)
        flash_bytes, ram_bytes = _sizes(entry / ELF)
        log = products[LOG].decode().splitlines()
        warnings = tuple(line for line in log if "warning:" in line.lower())
        receipt = {
            "sha256": {name: files.digest(products[name]) for name in (ELF, HEX)},
            "flash_bytes": flash_bytes,
            "ram_bytes": ram_bytes,
            "warnings": warnings,
        }
        files.write_atomic(entry / _RECEIPT, json.dumps(receipt))  # last: it vouches for the rest
    _prune(entry.parent)
    return Build(entry, project.chip, flash_bytes, ram_bytes, warnings)


def _load(entry: Path, chip: Chip) -> Build | None:
    with suppress(OSError, ValueError, LookupError, TypeError):
        receipt = json.loads((entry / _RECEIPT).read_bytes())
        sums = {name: files.digest((entry / name).read_bytes()) for name in (ELF, HEX)}
        if sums == receipt["sha256"]:
            with suppress(OSError):  # a read-only cache still serves
                entry.touch()
            sizes = receipt["flash_bytes"], receipt["ram_bytes"]
            return Build(entry, chip, *sizes, warnings=tuple(receipt["warnings"]))
    return None


def _prune(images: Path) -> None:
    for entry in images.glob("[0-9a-f]" * 24):
        with suppress(OSError):
            if time.time() - entry.stat().st_mtime > _KEEP_UNUSED_S:
                shutil.rmtree(entry)


def _sizes(elf: Path) -> tuple[int, int]:
    with elf.open("rb") as stream:
        size = {each.name: int(each["sh_size"]) for each in ELFFile(stream).iter_sections()}
    text, data, bss, noinit = (size.get(name, 0) for name in (".text", ".data", ".bss", ".noinit"))
    return text + data, data + bss + noinit
