"""Writes the library as a folder, and as the ZIP file that the Arduino IDE takes."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from pitchgen.errors import InputError
from pitchgen.firmware import folder
from pitchgen.system import files

NAME = "Pitchgen"
_MOST_BYTES = 16 << 20  # unpacked; a library takes under a hundredth of that


def write_library(
    contents: Mapping[str, bytes],
    directory: Path,
    archive: Path | None = None,
    *,
    force: bool = False,
    inputs: Iterable[Path | None] = (),
) -> None:
    if archive:
        if archive.resolve().is_relative_to(directory.resolve()):
            raise InputError(f"{archive} is inside the library. Name a file outside {directory}.")
        fix = "Choose another name, or add --force to replace it."
        files.check_output(archive, "a ZIP file", files.starts_with(b"PK"), inputs)
        if not force:
            files.check_output(archive, "a library as pitchgen left it", _is_ours, fix=fix)
    with folder.claimed(directory, contents, force=force):
        folder.sync(directory, contents, force=force)
        # With the ledger, a later `library` may replace the copy that the IDE unpacks.
        ledger = {folder.LEDGER: (directory / folder.LEDGER).read_bytes()}
    if archive:
        files.write_atomic(archive, _zipped({**contents, **ledger}))


def _is_ours(path: Path) -> bool:
    """True if every file in it is as its own ledger has it."""
    with suppress(zipfile.BadZipFile, zlib.error, ValueError, LookupError, TypeError, RuntimeError):
        with zipfile.ZipFile(path) as archive:
            if sum(it.file_size for it in archive.infolist()) > _MOST_BYTES:
                return False
            held = {it: archive.read(it) for it in archive.namelist() if it != f"{NAME}/"}
        ledger = json.loads(held.pop(f"{NAME}/{folder.LEDGER}"))["sha256"]
        return all(
            files.digest(data) in ledger[name.removeprefix(f"{NAME}/")]
            for name, data in held.items()
        )
    return False


def _zipped(contents: Mapping[str, bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.mkdir(NAME, 0o755)
        for name, text in contents.items():
            entry = zipfile.ZipInfo(f"{NAME}/{name}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return data.getvalue()
