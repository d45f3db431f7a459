"""Options and output that the verbs share."""

from __future__ import annotations

import functools
import json
import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

import click

from pitchgen.boards import BOARDS
from pitchgen.errors import InputError, SpecError
from pitchgen.firmware.recent import Recipe
from pitchgen.system.text import plain, printable

if TYPE_CHECKING:
    from rich.console import RenderableType

    from pitchgen.planning.plan import Plan
    from pitchgen.spec.model import Spec

_Verb = TypeVar("_Verb", bound=Callable[..., object])

PATH = click.Path(path_type=Path, readable=False)  # whoever opens it says what is wrong with it


class Quantity(click.FloatRange):
    """A number as a spec reads it: `96,5`, or `0.06 s` where `unit` is ms.

    The units are the keys of spec.quantities.UNIT_SCALES. It is never infinite, nor NaN.
    """

    def __init__(
        self,
        unit: str = "",
        low: float | None = None,
        high: float | None = None,
        *,
        above: bool = False,
        whole: bool = False,
    ) -> None:
        super().__init__(low, high, min_open=above)
        self._unit, self._kind = unit, int if whole else float

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.read(value) if isinstance(value, str) else self._kind(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)

    def _describe_range(self) -> str:
        return "" if self.min is None and self.max is None else super()._describe_range()

    def read(self, text: str) -> float:
        """Raises ValueError with the cause and the fix."""
        from pitchgen.spec.quantities import Number

        number = Number(self.min, self.max, self._kind is int, self.min_open, unit=self._unit)
        return number.parse(plain(text))


json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object and nothing else."
)


def _log_tools(ctx: click.Context, _option: click.Parameter, verbose: bool) -> None:
    ctx.meta["verbose"] = verbose
    if verbose:
        logger, handler = logging.getLogger("pitchgen"), logging.StreamHandler()
        logger.setLevel(logging.DEBUG)
        logger.addHandler(handler)
        ctx.call_on_close(lambda: logger.removeHandler(handler))


verbose_option = click.option(
    "--verbose",
    "-v",
    is_flag=True,
    callback=_log_tools,
    expose_value=False,
    help="Show what the tools print.",
)


def together(*options: Callable[[Any], Any]) -> Callable[[_Verb], _Verb]:
    """One decorator for several options, which --help lists in this order."""

    def add(verb: _Verb) -> _Verb:
        for option in reversed(options):
            verb = option(verb)
        return verb

    return add


def spec_options(verb: Callable[..., None]) -> Callable[..., None]:
    """Adds the options that name a spec, which reach the verb as one parameter, `recipe`."""

    @click.option("--instrument", "-i", metavar="NAME", help="A preset; see `pitchgen list`.")
    @click.option("--spec", "spec_file", metavar="FILE", type=PATH, help="A spec of your own.")
    @click.option(
        "--set",
        "overrides",
        metavar="KEY=VALUE",
        multiple=True,
        help="Change one key, as in midi.channel=2. May be repeated.",
    )
    @functools.wraps(verb)
    def with_recipe(
        instrument: str | None, spec_file: Path | None, overrides: tuple[str, ...], **rest: object
    ) -> None:
        verb(recipe=Recipe(instrument, spec_file, overrides), **rest)

    return with_recipe


def board_option(verb: Callable[..., None]) -> Callable[..., None]:
    """Adds --board to `recipe`. It goes below `spec_options`."""

    @click.option(
        "--board",
        type=click.Choice(list(BOARDS), case_sensitive=False),
        help="Short for --set board=...",
    )
    @functools.wraps(verb)
    def with_board(recipe: Recipe, board: str | None, **rest: object) -> None:
        named = (f"board={board}",) if board else ()
        verb(recipe=replace(recipe, overrides=(*recipe.overrides, *named)), **rest)

    return with_board


def load_spec(recipe: Recipe, *overrides: str) -> Spec:
    """Loads the spec that the options name. A faulty one is reported with the planner's faults."""
    from pitchgen.spec.loader import FaultySpecError, load

    if (recipe.instrument is None) == (recipe.spec_file is None):
        raise InputError(
            "Name one spec, with either --instrument NAME or --spec FILE. "
            "`pitchgen list` shows the instruments."
        )
    try:
        changes = (*recipe.overrides, *overrides)
        return load(recipe.spec_file, instrument=recipe.instrument, overrides=changes)
    except FaultySpecError as faulty:
        from pitchgen.firmware.sizing import make_plan

        try:
            make_plan(faulty.remainder)
        except SpecError as unplannable:
            raise faulty.joined(unplannable) from None
        raise


def load_plan(recipe: Recipe, *overrides: str) -> Plan:
    from pitchgen.firmware.sizing import make_plan

    return make_plan(load_spec(recipe, *overrides))


def emit(
    as_json: bool, data: Mapping[str, object], text: RenderableType | list[RenderableType] = ""
) -> None:
    """Prints a verb's result: `data` as JSON, or else `text`. A string is never read as markup."""
    if as_json:
        click.echo(json.dumps(data, default=_plain, allow_nan=False))
        return
    for part in text if isinstance(text, list) else [text]:
        if isinstance(part, str):
            click.echo(printable(part))
        else:
            from rich.console import Console

            width = None if sys.stdout.isatty() else 120
            console = Console(markup=False, emoji=False, highlight=False, width=width)
            with console.capture() as drawn:
                console.print(part)
            click.echo("\n".join(line.rstrip() for line in drawn.get().splitlines()))


def _plain(value: object) -> object:
    if isinstance(value, Path):
        return str(value)
    if hasattr(value, "tolist"):  # numpy's numbers and arrays
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> RenderableType:
    """A column of labels, then columns of figures."""
    from rich.table import Table

    drawn = Table(box=None, pad_edge=False)
    for index, heading in enumerate(headings):
        drawn.add_column(heading, justify="right" if index else "left")
    for row in rows:
        drawn.add_row(*map(str, row))
    return drawn


def say(news: str) -> None:
    click.echo(printable(news), err=True)


def warn(*warnings: str) -> None:
    for warning in warnings:
        say(f"Warning: {warning}")


class Update(Protocol):
    def __call__(self, done: float, total: float | None = None, /) -> None: ...


@contextmanager
def progress(label: str, total: float | None = None) -> Iterator[Update]:
    """A bar on stderr, when that is a terminal. Call what it yields with the amount done so far."""
    if not sys.stderr.isatty():
        yield lambda done, total=None: None
        return

    from rich import progress as bars
    from rich.console import Console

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
