"""Tables and progress bars. They are apart from common.py because rich is slow to import."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol

from rich import progress as bars
from rich.console import Console
from rich.table import Table

from pitchgen.cli.common import Styled
from pitchgen.system.text import printable


class Update(Protocol):
    def __call__(self, done: float, total: float | None = None, /) -> None: ...


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Styled:
    """A column of labels, then columns of figures. No cell is read as markup."""
    grid = Table(box=None, pad_edge=False)
    for index, heading in enumerate(headings):
        grid.add_column(heading, justify="right" if index else "left")
    for row in rows:
        grid.add_row(*map(str, row))
    width = None if sys.stdout.isatty() else 120
    console = Console(markup=False, emoji=False, highlight=False, width=width)
    with console.capture() as drawn:
        console.print(grid)
    return Styled("\n".join(line.rstrip() for line in drawn.get().splitlines()))


@contextmanager
def progress(label: str, total: float | None = None) -> Iterator[Update]:
    """A bar on stderr, when that is a terminal. Call what it yields with the amount done so far."""
    if not sys.stderr.isatty():
        yield lambda done, total=None: None
        return
    with bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(printable(label), total=total)
        yield lambda done, total=None: bar.update(task, completed=done, total=total)
