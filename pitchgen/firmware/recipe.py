"""How a command names a spec: a preset or a file, with overrides."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from pitchgen.boards import DEFAULT_BRIDGE_ID
from pitchgen.errors import InputError, SpecError
from pitchgen.firmware.sizing import make_plan
from pitchgen.planning.bridge import BridgePlan, plan_bridge
from pitchgen.planning.plan import Plan
from pitchgen.spec.loader import FaultySpecError, load
from pitchgen.spec.model import Spec


@dataclass(frozen=True)
class Recipe:
    instrument: str | None = None
    spec_file: Path | None = None
    overrides: tuple[str, ...] = ()
    out: Path | None = None
    # What `monitor` needs to find the board and read it, as they were at the time.
    baud: int = 31250
    usb_id: str = DEFAULT_BRIDGE_ID

    @property
    def names_a_spec(self) -> bool:
        return bool(self.instrument or self.spec_file)

    def for_board(self, board: str | None) -> Self:
        return replace(self, overrides=(*self.overrides, f"board={board}")) if board else self

    def or_any_preset(self) -> Self:
        """For work that needs only what all presets share, such as the board and its pins."""
        return self if self.names_a_spec else replace(self, instrument="clarinet")


def load_spec(recipe: Recipe, *overrides: str) -> Spec:
    """A faulty spec is reported with the planner's faults."""
    if (recipe.instrument is None) == (recipe.spec_file is None):
        raise InputError(
            "Name one spec, with either --instrument NAME or --spec FILE. "
            "`pitchgen list` shows the instruments."
        )
    try:
        changes = (*recipe.overrides, *overrides)
        return load(recipe.spec_file, instrument=recipe.instrument, overrides=changes)
    except FaultySpecError as faulty:
        try:
            make_plan(faulty.remainder)
        except SpecError as unplannable:
            raise faulty.joined(unplannable) from None
        raise


def load_plan(recipe: Recipe, *overrides: str) -> Plan:
    return make_plan(load_spec(recipe, *overrides))


def load_bridge_plan(recipe: Recipe) -> BridgePlan:
    return plan_bridge(load_spec(recipe.or_any_preset()))
