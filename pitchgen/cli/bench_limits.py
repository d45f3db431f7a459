"""The options that make `pitchgen bench` exit 1."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import click

from pitchgen.cli.common import Quantity, together
from pitchgen.errors import InputError
from pitchgen.evaluation.datasets.manifest import Kind
from pitchgen.evaluation.limits import Limit
from pitchgen.system.text import quoted


class _Threshold(NamedTuple):
    figure: str
    kind: Kind | None
    unit: str
    help: str


_THRESHOLDS = {
    "--min-right-first": _Threshold(
        "right_first", "note", "PERCENT", "fewer notes are right first"
    ),
    "--min-clean": _Threshold("clean", "note", "PERCENT", "fewer notes are clean"),
    "--max-median": _Threshold("median_ms", "note", "MS", "the median latency is longer"),
    "--max-p95": _Threshold("p95_ms", "note", "MS", "the 95th percentile is longer"),
    "--min-f1": _Threshold("f1", "phrase", "F1", "phrases score less, from 0 to 1"),
    "--max-note-ons": _Threshold("note_ons", "nonmusic", "N", "non-music gives more notes"),
    "--max-cpu": _Threshold("cpu_load", None, "PERCENT", "the CPU load is higher"),
}
_UNITS = {"PERCENT": ("percent", 100), "F1": ("", 1), "MS": ("ms", None), "N": ("", None)}


def limit_options(verb: Callable[..., None]) -> Callable[..., None]:
    """Adds an option for each threshold. They reach the verb as one parameter, `limits`."""

    @together(
        *(
            click.option(flag, it.figure, metavar=it.unit, help=f"Exit 1 if in any set {it.help}.")
            for flag, it in _THRESHOLDS.items()
        )
    )
    @functools.wraps(verb)
    def with_limits(**values: Any) -> None:
        typed = {flag: values.pop(it.figure) for flag, it in _THRESHOLDS.items()}
        limits = {flag: _limit(flag, text) for flag, text in typed.items() if text is not None}
        verb(limits=limits, **values)

    return with_limits


def _limit(flag: str, text: str) -> Limit:
    threshold = _THRESHOLDS[flag]
    unit, most = _UNITS[threshold.unit]
    try:
        bound = Quantity(unit, 0, most).read(text)
    except ValueError:
        span = f"from 0 to {most}" if most else "of 0 or more"
        raise InputError(f"{flag} {quoted(text)} is not a number {span}.") from None
    if unit == "percent":
        if 0 < bound <= 1 and "%" not in text:  # as a share, it would pass nearly anything
            raise InputError(f"{flag} is in percent. Write {100 * bound:g}, or {bound:g}%.")
        bound /= 100
    return Limit(threshold.figure, bound, flag.startswith("--min"), threshold.kind)
