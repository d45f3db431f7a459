"""Whether a plan fits its chip and, if not, which keys would make room and how much."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from pitchgen.boards import BOARDS, Board
from pitchgen.errors import Problem, SpecError
from pitchgen.planning import chip
from pitchgen.planning.plan import Plan
from pitchgen.planning.ui import smaller_choices
from pitchgen.spec import presets
from pitchgen.spec.loader import load, with_overrides, written_values
from pitchgen.spec.model import Spec
from pitchgen.spec.settings import settings
from pitchgen.spec.writer import yaml_value
from pitchgen.system.text import either

# The plan that is wanted, for any spec, whether or not it fits.
Drafter = Callable[[Spec], Plan]


@dataclass(frozen=True)
class Need:
    resource: str  # "RAM", "flash" or "CPU"
    amount: float
    limit: float

    @property
    def excess(self) -> float:
        return self.amount - self.limit

    def worded(self, amount: float) -> str:
        return f"{amount:.1%}" if self.resource == "CPU" else f"{amount:.0f} bytes"

    def cause(self, board: str) -> str:
        return {
            "RAM": f"{self.amount} bytes of RAM, and {self.limit} is the most that is safe",
            "flash": f"{self.amount} bytes of flash, and the {board} has {self.limit}",
            "CPU": f"{self.amount:.1%} of the CPU in its busiest 100 ms",
        }[self.resource]


@dataclass(frozen=True)
class _Way:
    key: str
    value: object
    saving: float


def shortfalls(plan: Plan) -> list[Need]:
    return [need for need in _needs(plan).values() if need.excess > 0]


def refusals(plan: Plan, draft: Drafter) -> list[Problem]:
    """Each points at the changed key that costs most."""
    spec, problems = plan.spec, []
    for need in shortfalls(plan):
        changed = _undoings(plan, need, draft)
        key = "range" if spec.sample_rate == "auto" else "sample_rate"
        if need.resource == "flash" and spec.display.views != "auto":
            key = "display.views"
        elif changed:
            key = changed[0].key
        advice = _advice(plan, need, draft, changed)
        message = f"this plan needs about {need.cause(spec.board)}. To make room, {advice}."
        problems.append(spec.problem(key, message))
    return problems


def why_left_out(plan: Plan, draft: Drafter) -> str:
    """Why `plan`, which has something more in it, is not the one that is built."""
    needs = shortfalls(plan)
    causes = "; and ".join(need.cause(plan.spec.board) for need in needs)
    advice = "; and for ".join(
        f"{need.resource}, {_advice(plan, need, draft, _undoings(plan, need, draft))}"
        for need in needs
    )
    return f"With it the plan needs about {causes}. To bring it back: for {advice}."


def _needs(plan: Plan) -> dict[str, Need]:
    memory = plan.board.chip
    # The busiest 100 ms may run over by as long as its samples can wait in the ring.
    waiting_s = (plan.signal.ring_size - plan.paced_hop) / plan.sample_rate * bool(plan.paced_hop)
    needs = (
        Need("RAM", plan.ram_bytes, memory.ram_bytes - chip.RAM_RESERVE),
        Need("flash", plan.flash_bytes, memory.flash_bytes),
        Need("CPU", plan.peak_cpu_load, 1 + waiting_s / 0.1),
    )
    return {need.resource: need for need in needs}


def _advice(plan: Plan, need: Need, draft: Drafter, changed: list[_Way]) -> str:
    spec = plan.spec
    fewer = _ways(
        plan, need, draft, (("display.views", it) for it in smaller_choices(plan.ui.views))
    )
    # The most views that would do, or else the fewest.
    views = [way for way in fewer if way.saving >= need.excess][:1]
    if need.resource == "flash":
        views = views or sorted(fewer, key=lambda way: -way.saving)[:1]
    ways = views + changed if need.resource == "flash" else changed + views
    ways += _ways(plan, need, draft, iter([("display.view", "none")]))

    fixes = [
        f"set {way.key} to {yaml_value(way.key, way.value)} (saves {need.worded(way.saving)})"
        for way in ways
    ]
    if need.resource == "flash" and len(plan.ui.views) == 1 and not views:
        fixes.insert(0, f"with display.views already down to [{plan.ui.views[0]}], {fixes.pop(0)}")
    fixes.append("narrow the range")
    if plan.sampling.nominal > min(chip.PRESCALERS) and need.resource != "flash":
        fixes.append("lower sample_rate")
    if spec.detector != "streaming":
        fixes.append("shorten window")
    if need.resource != "CPU":
        larger = [
            name
            for name, board in BOARDS.items()
            if _room(board, need) > _room(plan.board, need) and _fits_on(name, spec, draft)
        ]
        fixes += [f"use another board ({either(larger)})"] if larger else []
    return ", or ".join(fixes)


def _room(board: Board, need: Need) -> int:
    return board.chip.ram_bytes if need.resource == "RAM" else board.chip.flash_bytes


def _fits_on(board: str, spec: Spec, draft: Drafter) -> bool:
    """With its own default pins, and the user's where the user chose them."""
    with suppress(SpecError):
        return not shortfalls(draft(_changed(spec, "board", board)))
    return False


def _undoings(plan: Plan, need: Need, draft: Drafter) -> list[_Way]:
    """The user's changes that cost some of this, each set back, the dearest first."""
    spec = plan.spec
    before = {key: it.default for key, it in settings().items() if not it.required}
    name = spec._origin.file.removesuffix(".yaml")
    if name in presets.names():
        before |= written_values(load(instrument=name))
    changes = {
        key: before[key]
        for key, value in written_values(spec).items()
        if before.get(key, value) != value and key not in ("board", "display.views")
    }
    ways = _ways(plan, need, draft, iter(changes.items()))
    if "sample_rate" in changes and all(way.key != "sample_rate" for way in ways):
        # The preset's own rate may be too slow for a changed range.
        ways += _ways(plan, need, draft, iter([("sample_rate", "auto")]))
    return sorted(ways, key=lambda way: -way.saving)


def _ways(
    plan: Plan, need: Need, draft: Drafter, changes: Iterator[tuple[str, object]]
) -> list[_Way]:
    ways, estimated = [], _needs(replace(plan, compiled=None))[need.resource].amount
    for key, value in changes:
        with suppress(SpecError):  # a change that other keys rule out
            other = draft(_changed(plan.spec, key, value))
            ways.append(_Way(key, value, estimated - _needs(other)[need.resource].amount))
    return [way for way in ways if way.saving >= (0.0005 if need.resource == "CPU" else 1)]


def _changed(spec: Spec, key: str, value: object) -> Spec:
    """As the user would type it."""
    unlisted = ["display.views=auto"] if key == "display.view" else []
    return with_overrides(spec, [f"{key}={yaml_value(key, value)}", *unlisted])
