"""Adds to a folder's manifest, whoever saved it last."""

import codecs
import csv
import io
from collections.abc import Mapping
from pathlib import Path

from pitchgen.evaluation.datasets.manifest import MANIFEST_COLUMNS
from pitchgen.system import files
from pitchgen.system.table import MAX_BYTES, Table, read_table
from pitchgen.system.text import read_text

_NAME, _WHAT = "manifest.csv", "a manifest"
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def check_manifest(folder: Path) -> None:
    """Refuses, before any work, a manifest to which no note could be added."""
    path = _path(folder)
    files.check_output(path, _WHAT, files.any_file)
    _table(path)


def add_to_manifest(folder: Path, cells: Mapping[str, str]) -> None:
    """The new row takes the file's own columns, separator and line ends. The old ones stay."""
    path = _path(folder)
    table = _table(path)
    if table is None:
        saved, text = b"", ",".join(MANIFEST_COLUMNS)
        table = Table([], [], ",", list(MANIFEST_COLUMNS))
    else:
        saved, text = path.read_bytes(), read_text(path, what=_WHAT, limit=MAX_BYTES)
    if any(row.cells["path"] == cells["path"] for row in table.rows):
        return
    lines = io.StringIO(newline="\r\n" if b"\r" in saved else "\n")
    lines.write(text.removesuffix("\n") + "\n")
    writer = csv.writer(lines, delimiter=table.separator, lineterminator="\n")
    writer.writerow(cells.get(name, "") for name in table.places)
    encoding = "utf-8-sig" if saved.startswith(_MARKS) else "utf-8"  # Excel needs its mark
    files.write_atomic(path, lines.getvalue().encode(encoding, "surrogateescape"))


def _path(folder: Path) -> Path:
    return max((it for it in folder.glob("*") if it.name.lower() == _NAME), default=folder / _NAME)


def _table(path: Path) -> Table | None:
    if not path.exists() or not path.stat().st_size:
        return None
    return read_table(path, MANIFEST_COLUMNS, ["path", "midi"], what=_WHAT)
