"""What each part of the firmware tells the planner."""

from dataclasses import dataclass, field

from pitchgen.planning import costs
from pitchgen.planning.costs import Counts


@dataclass(frozen=True, kw_only=True)
class Component:
    """A feature's sources and its share of the chip. Subclasses add their constants."""

    folders: tuple[str, ...] = ()  # under templates/firmware, without their subfolders
    table_bytes: int = 0  # of flash, known exactly
    buffer_bytes: int = 0  # of RAM, known exactly
    code: Counts = field(default_factory=dict, hash=False)  # whose bytes are measured
    work: Counts = field(default_factory=dict, hash=False)  # in a second
    facts: tuple[tuple[str, str], ...] = ()  # label and text, for `check`
    warnings: tuple[str, ...] = ()  # whole sentences, which `check` and `build` print

    @property
    def flash_bytes(self) -> int:
        return self.table_bytes + round(costs.total("flash", self.code))

    @property
    def ram_bytes(self) -> int:
        """Static."""
        return self.buffer_bytes + round(costs.total("ram", self.code))

    @property
    def cpu_load(self) -> float:
        return costs.load(self.work)


@dataclass(frozen=True, kw_only=True)
class DetectorPlan(Component):
    """A detector's plan."""

    family: str  # "streaming" or "published"
    window: int  # samples
    ring_size: int  # samples that may wait while it works; a power of two up to 256
    stack_arrays: int = 0  # bytes that its deepest call takes beyond the family's

    @property
    def tunables(self) -> dict[str, int]:
        """Constants that the host build takes without recompiling, by their C++ names."""
        return {}
