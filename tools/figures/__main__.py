"""Measures the tables and draws the pictures in the docs. With no NAMES, every script is run."""

import importlib
import pkgutil
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import click

from pitchgen.errors import PitchgenError
from tools.figures.pages import ROOT, Figures, write_figure


def scripts() -> dict[str, Callable[[], Figures]]:
    names = (it.name for it in pkgutil.iter_modules([str(Path(__file__).parent)]))
    modules = {it: importlib.import_module(f"tools.figures.{it}") for it in names if it[0] != "_"}
    return {name: it.figures for name, it in modules.items() if hasattr(it, "figures")}


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(list(scripts())))
def main(names: Sequence[str]) -> None:
    failed = []
    for name in names or scripts():
        start = time.monotonic()
        try:
            for figure, content in scripts()[name]():
                print(f"{name}: {figure} in {write_figure(figure, content).relative_to(ROOT)}")
        except (PitchgenError, SystemExit) as error:  # the other scripts can still be run
            click.echo(f"{name}: {error}", err=True)
            failed.append(name)
        print(f"{name} took {time.monotonic() - start:.0f} s", flush=True)
    if failed:
        raise click.ClickException(f"These did not finish: {' '.join(failed)}")


if __name__ == "__main__":
    main()
