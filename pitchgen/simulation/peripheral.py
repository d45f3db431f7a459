"""How a model in sim/, such as the panel or the USB bridge, takes part in a run."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

from pitchgen.planning.plan import Plan

Result_co = TypeVar("Result_co", covariant=True)
Argument = tuple[str, object]


class Event(NamedTuple):
    """One line from the harness, timed in seconds from the start of the audio."""

    kind: str
    time_s: float
    text: str


class Peripheral(Protocol[Result_co]):
    """Something wired to the simulated board. `scratch` is a folder that lasts for the run."""

    def arguments(self, plan: Plan, scratch: Path) -> Iterable[Argument]:
        """The harness's key=value arguments that fit this peripheral."""

    def collect(self, plan: Plan, events: Sequence[Event], scratch: Path) -> Result_co:
        """What the peripheral saw, from the events and the files that its model wrote."""
