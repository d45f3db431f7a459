"""Options that work the simulated board's controls."""

from dataclasses import dataclass

import click

from pitchgen.cli.common import Quantity, together
from pitchgen.errors import InputError
from pitchgen.simulation.frontend.signal import BOOT_S
from pitchgen.simulation.script import Press, Step, Turn
from pitchgen.spec.model import Spec
from pitchgen.system.text import either, fold, quoted

_SECONDS, _POSITION = Quantity("s", 0), Quantity("", 0, 9, whole=True)

control_options = together(
    click.option(
        "--press",
        "presses",
        metavar="TIME[:HOLD]",
        multiple=True,
        help="Press the button at TIME seconds, for HOLD seconds (0.1). May be repeated.",
    ),
    click.option(
        "--switch",
        "turns",
        metavar="[TIME:]POSITION",
        multiple=True,
        help="Turn the switch to 0..9, at TIME seconds or before power-up. May be repeated.",
    ),
    click.option(
        "--foot",
        "feet",
        metavar="PIN@TIME[:HOLD]",
        multiple=True,
        help="Press a footswitch likewise, as in A1@1.5:2. May be repeated.",
    ),
)


@dataclass(frozen=True)
class ControlOptions:
    presses: tuple[str, ...]
    turns: tuple[str, ...]
    feet: tuple[str, ...]

    def script(self, spec: Spec) -> list[Step]:
        footswitches = (_footswitch(it, spec) for it in self.feet)
        return [*map(_press, self.presses), *map(_turn, self.turns), *footswitches]


def _press(text: str) -> Step:
    try:
        return Press(*_time_and_hold(text))
    except ValueError:
        raise InputError(
            f"--press {quoted(text)} is not a time. Write seconds, as in 1.5, or 1.5:2 to hold "
            "the button for two seconds."
        ) from None


def _footswitch(text: str, spec: Spec) -> Step:
    """PIN may also be the switch's action, as in hold@1.5."""
    if not (switches := spec.controls.footswitches):
        raise InputError("The spec has no footswitch to press. Set controls.footswitches.")
    name, _, when = text.partition("@")
    try:
        time_s, hold_s = _time_and_hold(when)
    except ValueError:
        raise InputError(
            f"--foot {quoted(text)} is not a pin and a time. Write {switches[0][0]}@1.5, or "
            f"{switches[0][0]}@1.5:2 to keep it down for two seconds."
        ) from None
    for pin, action in switches:
        if fold(name) in (fold(pin), pin.removeprefix("D"), fold(action)):
            return Press(time_s, hold_s, pin)
    fitted = either(f"{pin} ({action})" for pin, action in switches)
    raise InputError(f"--foot {quoted(text)} names no footswitch of the spec. Press {fitted}.")


def _time_and_hold(text: str) -> tuple[float, float]:
    time, colon, hold = text.partition(":")
    return _SECONDS.read(time), _SECONDS.read(hold) if colon else 0.1


def _turn(text: str) -> Step:
    time, colon, position = text.rpartition(":")
    try:
        return Turn(_SECONDS.read(time) if colon else -BOOT_S, int(_POSITION.read(position)))
    except ValueError:
        raise InputError(
            f"--switch {quoted(text)} is not a position. Write 0 to 9, or 1.5:3 to turn to 3 "
            "at 1.5 seconds."
        ) from None
