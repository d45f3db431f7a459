"""What `record` and `doctor --board` share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from pitchgen.cli.common import load_plan, say
from pitchgen.cli.flash import agrees, last_build
from pitchgen.errors import PitchgenError
from pitchgen.firmware import recent
from pitchgen.firmware.recent import Recipe

if TYPE_CHECKING:
    from pitchgen.devices.recorder.session import Stream
    from pitchgen.planning.plan import Plan

yes_option = click.option(
    "--yes", "-y", is_flag=True, help="Replace the board's firmware without asking."
)


def choose_plan(recipe: Recipe) -> tuple["Plan", Recipe]:
    """The spec that is named, or else this folder's last build."""
    if not (recipe.instrument or recipe.spec_file):
        recipe = last_build(recipe.overrides, bridge=False)
    return load_plan(recipe), recipe


@contextmanager
def listening(plan: "Plan", recipe: Recipe, port: str | None, *, yes: bool) -> Iterator["Stream"]:
    from pitchgen.devices.caterina import OPENING_S
    from pitchgen.devices.flash import reach
    from pitchgen.devices.recorder.frames import BAUD
    from pitchgen.devices.recorder.session import recorder_on_board
    from pitchgen.devices.serial_ports import open_port

    port, _ = reach(port, plan.spec.board, plan.spec.usb.id)
    # A driver that refuses this speed does so before any upload.
    open_port(port, BAUD, patience_s=OPENING_S).close()
    question = (
        f"This replaces the firmware on {port} with a recorder, and afterwards with "
        f"{plan.spec.name}.\nWhat it holds now is lost. Go ahead?"
    )
    if not (yes or agrees(question)):
        raise PitchgenError("The board is as it was. To go ahead, answer y, or add --yes.")
    recent.remember(recipe, plan.spec)  # so that a plain `flash` can finish the job
    with recorder_on_board(plan, port, say) as stream:
        yield stream
