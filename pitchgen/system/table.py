"""A CSV file as spreadsheets save it: any separator, a title above the header, empty rows."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TypeVar

from pitchgen.errors import InputError
from pitchgen.system.text import either, fold, nearest, plain, quoted, read_text

MAX_BYTES = 4 * 1024 * 1024
_SEPARATORS = ",;\t|"
_TITLE_LINES = 20
_SHOWN = 20

_Item = TypeVar("_Item")
Columns = Mapping[str, Sequence[str]]  # each column's name, then its other titles, best first


@dataclass(frozen=True)
class Row:
    line: int
    cells: Mapping[str, str]  # every column asked for; empty where the file lacks it
    titles: Mapping[str, str]  # what the file calls them
    separator: str


@dataclass(frozen=True)
class Table:
    rows: Sequence[Row]
    unused: Sequence[tuple[str, Sequence[str]]]  # each other column's title and cells
    separator: str
    places: Sequence[str]  # the name of each of the file's columns in turn; empty for the others


def read_table(
    path: Path, columns: Columns, required: Sequence[str], *, what: str, open_ended: str = ""
) -> Table:
    """The rows under the header. A last column titled `open_ended` may hold many cells."""
    text = read_text(path, what=what, limit=MAX_BYTES)
    names = {fold(alias): name for name, others in columns.items() for alias in (name, *others)}
    separator, top, titles = _header(path, text, names, required)
    places = _places(titles, names, f"{path}:{top}")
    folded = list(map(folded_title, titles))
    called = {name: titles[places[name]] if name in places else name for name in columns}
    unused = {place: list[str]() for place in range(len(titles)) if place not in places.values()}

    rows, faults = [], []
    for line, cells in _records(path, text, separator):
        if line <= top or not any(cells) or _is_comment(cells):
            continue
        if list(map(folded_title, cells)) == folded:
            continue  # two files joined, each with its header
        if any(cells[len(titles) :]) and folded[-1] != fold(open_ended):
            faults.append(
                f"{path}:{line}: has {len(cells)} cells under {len(titles)} columns. "
                f"Put quotes around a value that holds {separator!r}."
            )
        cells += [""] * (len(titles) - len(cells))
        found = {name: cells[places[name]] if name in places else "" for name in columns}
        rows.append(Row(line, found, called, separator))
        for place, column in unused.items():
            column.append(cells[place])
    refuse(faults)
    others = [(titles[place], column) for place, column in unused.items()]
    at = {place: name for name, place in places.items()}
    return Table(rows, others, separator, [at.get(place, "") for place in range(len(titles))])


def _places(titles: Sequence[str], names: Mapping[str, str], where: str) -> dict[str, int]:
    """Which column gives each name."""
    folded = list(map(folded_title, titles))
    places: dict[str, int] = {}
    for alias, name in names.items():
        if name not in places and alias in folded:
            if folded.count(alias) > 1:
                raise InputError(f"{where}: two columns both give {name}. Remove one.")
            places[name] = folded.index(alias)
    absent = set(names.values()) - set(places)
    for title in titles:
        meant = None if folded_title(title) in names else nearest(title, absent)
        if meant and abs(len(meant) - len(title)) <= 1 and title[:1] == meant[:1]:
            raise InputError(f"{where}: column {quoted(title)} looks like {meant}. Rename it.")
    return places


def read_rows(path: Path, table: Table, read: Callable[[Row], _Item]) -> list[_Item]:
    """What `read` makes of each row. Its ValueErrors are reported together, by their lines."""
    items, faults = [], []
    for row in table.rows:
        try:
            items.append(read(row))
        except ValueError as error:
            faults.append(f"{path}:{row.line}: {error}")
    refuse(faults)
    return items


def refuse(faults: Sequence[str]) -> None:
    """Raises for all of a file's faults at once, if it has any."""
    if faults:
        more = [f"and {len(faults) - _SHOWN} more."] if len(faults) > _SHOWN else []
        raise InputError("\n".join([*faults[:_SHOWN], *more]))


def _is_comment(cells: Sequence[str]) -> bool:
    return cells[0].startswith("#") and (cells[0].startswith("# ") or not any(cells[1:]))


def folded_title(cell: str) -> str:
    """`Onset (s)` is onset_s."""
    return fold(re.sub(r"[()\[\]]", " ", plain(cell)).lstrip("# "))


def _header(
    path: Path, text: str, names: Mapping[str, str], required: Sequence[str]
) -> tuple[str, int, list[str]]:
    """The separator, line and cells of the early row that names the most columns."""
    candidates = [
        (separator, line, cells)
        for separator in _SEPARATORS
        for line, cells in islice(_records(path, text, separator, strict=False), _TITLE_LINES)
    ]

    def named(cells: Iterable[str]) -> set[str]:
        return {names[title] for title in map(folded_title, cells) if title in names}

    fix = f"Start the file with a header such as {','.join(dict.fromkeys(names.values()))}."
    if not text.strip():
        raise InputError(f"{path} is empty. {fix}")
    separator, line, cells = max(candidates, key=lambda it: (len(named(it[2])), -it[1]))
    if missing := [name for name in required if name not in named(cells)]:
        raise InputError(f"{path}:{line}: no column is headed {either(missing)}. {fix}")
    while not cells[-1]:
        cells.pop()
    return separator, line, cells


def _records(
    path: Path, text: str, separator: str, *, strict: bool = True
) -> Iterator[tuple[int, list[str]]]:
    """Each record's first line and trimmed cells."""
    # Padding after a closing quote would fail a strict reader.
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
    )
    line = 1
    try:
        for cells in reader:
            yield line, [cell.replace("\u200b", "").strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        if strict or line == 1:
            raise InputError(
                f"{path}:{line}: cannot be read as CSV ({error}). Check its quotes."
            ) from None
