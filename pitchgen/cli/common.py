"""Options and output that the verbs share."""

import functools
import inspect
import json
import logging
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import click

from pitchgen.boards import BOARDS
from pitchgen.devices.dialog import Dialog
from pitchgen.firmware.recipe import Recipe
from pitchgen.spec.quantities import Number
from pitchgen.system.text import plain, printable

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
        number = Number(self.min, self.max, self._kind is int, self.min_open, unit=self._unit)
        return number.parse(plain(text))


json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object and nothing else."
)
port_option = click.option(
    "--port", metavar="P", help="A serial port.  [default: the board that is plugged in]"
)
yes_option = click.option(
    "--yes", "-y", is_flag=True, help="Replace the board's firmware without asking."
)
out_option = click.option(
    "--out",
    metavar="DIR",
    type=PATH,
    help="Where to write the project.  [default: generated/<name>]",
)
force_option = click.option(
    "--force", is_flag=True, help="Overwrite files that you wrote or edited."
)
bridge_option = click.option(
    "--bridge", is_flag=True, help="The USB-MIDI firmware for an Uno's or Mega's 16U2 instead."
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


def grouped(
    **groups: Callable[..., object],
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Hands a verb one value for each group, made of the options that its parameters name.

    A group may hold one that is listed before it.
    """

    def add(verb: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(verb)
        def with_groups(**values: object) -> None:
            for name, make in groups.items():
                keys = values.keys() & inspect.signature(make).parameters
                values[name] = make(**{key: values.pop(key) for key in keys})
            verb(**values)

        return with_groups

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
        verb(recipe=recipe.for_board(board), **rest)

    return with_board


class Styled(str):
    """Text whose escape codes are pitchgen's own, and so are printed as they are."""


def emit(as_json: bool, data: Mapping[str, object], text: str | Iterable[str] = "") -> None:
    """Prints a verb's result: `data` as JSON, or else `text`."""
    if as_json:
        click.echo(json.dumps(data, default=_plain, allow_nan=False))
        return
    for part in [text] if isinstance(text, str) else text:
        click.echo(part if isinstance(part, Styled) else printable(part))


def _plain(value: object) -> object:
    if isinstance(value, Path):
        return str(value)
    if hasattr(value, "tolist"):  # numpy's numbers and arrays
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def say(news: str) -> None:
    click.echo(printable(news), err=True)


def warn(*warnings: str) -> None:
    for warning in warnings:
        say(f"Warning: {warning}")


def console_dialog(yes: bool) -> Dialog:
    """With `yes`, nothing is asked."""

    def confirm(question: str) -> bool:
        click.echo(printable(f"{question} [y/N] "), err=True, nl=False)
        return sys.stdin.readline().strip().lower() in ("y", "yes")

    return Dialog(say, warn, lambda question: yes or confirm(question))
