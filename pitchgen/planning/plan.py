"""Puts the parts' plans together, and refuses a whole that the chip cannot hold."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from pitchgen.boards import BOARDS, Board
from pitchgen.errors import Problem, SpecError
from pitchgen.notes import note_name, to_hz
from pitchgen.planning import chip, published, room, streaming
from pitchgen.planning.midi import MidiPart, plan_midi
from pitchgen.planning.part import DetectorPart, Part
from pitchgen.planning.sampling import Sampling, sampling_at
from pitchgen.planning.scale import ScalePart, plan_scale
from pitchgen.planning.signal import SignalPart, plan_signal, references_of
from pitchgen.planning.ui import UiPart, plan_ui, view_choices
from pitchgen.planning.usb import UsbPart, plan_usb
from pitchgen.spec.model import Spec

_P = TypeVar("_P")

_DEEPEST_CALLS = 10  # interrupts included. The parts count 2 bytes for each return address.
# From this mean load, a hop in which the network runs may outlast its samples.
_BUSY_LOAD = 0.75
_LONGEST_RING = 256  # samples


@dataclass(frozen=True)
class Plan:
    """Everything that follows from a spec. RAM, flash and CPU are estimates, on the safe side."""

    spec: Spec
    sampling: Sampling
    signal: SignalPart
    detector: DetectorPart
    midi: MidiPart
    ui: UiPart
    scale: ScalePart
    usb: UsbPart | None = None

    @property
    def _parts(self) -> tuple[Part, ...]:
        usb = (self.usb,) if self.usb else ()
        return (self.signal, self.detector, self.scale, self.midi, self.ui, *usb)

    @property
    def board(self) -> Board:
        return BOARDS[self.spec.board]

    @property
    def warnings(self) -> tuple[str, ...]:
        """What builds, but may not be what the user meant."""
        return (*(warning for part in self._parts for warning in part.warnings), *_left_out(self))

    @property
    def sample_rate(self) -> float:
        return self.sampling.rate

    @property
    def prescaler(self) -> int:
        return self.sampling.prescaler

    @property
    def lag_min(self) -> int:
        return self.sampling.lag_min

    @property
    def lag_max(self) -> int:
        return self.sampling.lag_max

    @property
    def window(self) -> int:
        return self.detector.window

    @property
    def uart_divisor(self) -> int:
        return chip.uart_setting(self.spec.midi.baud)[0]

    @property
    def uart_double(self) -> bool:
        return chip.uart_setting(self.spec.midi.baud)[1]

    @property
    def folders(self) -> tuple[str, ...]:
        return tuple(folder for part in self._parts for folder in part.folders)

    @property
    def ram_bytes(self) -> int:
        """Static data and the deepest stack. The parts take turns, so their stacks do not add."""
        deepest = max(self.detector.stack_bytes, self.midi.stack_bytes, self.ui.stack_bytes)
        interrupts = self.signal.stack_bytes + (self.usb.stack_bytes if self.usb else 0)
        returns = _DEEPEST_CALLS * (self.board.chip.return_bytes - 2)
        return sum(part.ram_bytes for part in self._parts) + deepest + interrupts + returns

    @property
    def flash_bytes(self) -> int:
        return sum(part.flash_bytes for part in self._parts)

    @property
    def cpu_load(self) -> float:
        return sum(part.cpu_load for part in self._parts)

    @property
    def exempt_load(self) -> float:
        return sum(part.exempt_load for part in self._parts)

    @property
    def paced_hop(self) -> int:
        """The samples between two of the screen's rests, or 0 if it takes none."""
        return self.detector.hop if isinstance(self.detector, streaming.StreamingPart) else 0

    @property
    def tunables(self) -> dict[str, int]:
        """Constants that the host build takes without recompiling, by their C++ names."""
        return {
            "kPitchOfOneSampleQ8": self.signal.pitch_of_one_sample_q8,
            "kFixedGate": self.signal.fixed_gate,
            **self.detector.tunables,
        }

    @property
    def facts(self) -> tuple[tuple[str, str], ...]:
        """The plan in words: a label and a line each."""
        spec, sampling, memory = self.spec, self.sampling, self.board.chip
        low, high = (
            f"{note_name(note)} ({to_hz(note, spec.a4):.1f} Hz)"
            for note in (spec.range.low, spec.range.high)
        )
        low_step, high_step = (
            1200 * math.log2(1 + 1 / period) for period in (sampling.longest, sampling.shortest)
        )
        return (
            ("Range", f"{low} to {high}"),
            ("Sample rate", f"{sampling.rate:.1f} Hz (ADC prescaler {sampling.prescaler})"),
            ("Lags", f"{self.lag_min}..{self.lag_max}"),
            (
                "Resolution",
                f"one lag is {low_step:.0f} cents at the bottom and {high_step:.0f} at the top, "
                "before interpolation",
            ),
            ("Window", f"{self.window} samples ({1000 * self.window / sampling.rate:.1f} ms)"),
            *(fact for part in self._parts[1:] + self._parts[:1] for fact in part.facts),
            ("RAM", f"about {self.ram_bytes} of {memory.ram_bytes} bytes, stack included"),
            ("Flash", f"about {self.flash_bytes} of {memory.flash_bytes} bytes"),
            ("CPU", f"about {self.cpu_load:.0%}"),
        )


def make_plan(spec: Spec) -> Plan:
    """Raises SpecError with every reason why the spec cannot work on the chip."""
    whole = _draft(spec)
    choices = (replace(whole, ui=plan_ui(spec, views)) for views in view_choices(spec))
    plan = next((choice for choice in choices if not room.shortfalls(choice)), None)
    if plan is None:
        raise SpecError(room.refusals(_least(spec), _least))
    fitting = [refined for refined in _refinements(plan) if not room.shortfalls(refined)]
    return _with_long_ring(fitting[-1] if fitting else plan)


def _with_long_ring(plan: Plan) -> Plan:
    """If the plan is busy and has the RAM, so that samples can wait out a run of long hops."""
    if not plan.paced_hop or plan.cpu_load < _BUSY_LOAD:
        return plan
    longer = replace(plan, signal=plan_signal(plan.spec, plan.sampling, _LONGEST_RING))
    return longer if longer.ram_bytes <= plan.board.chip.ram_bytes - chip.RAM_RESERVE else plan


def _draft(spec: Spec, views: tuple[str, ...] | None = None) -> Plan:
    """The parts, with no regard for room."""
    problems: list[Problem] = []

    def attempt(planner: Callable[[], _P]) -> _P | None:
        try:
            return planner()
        except SpecError as error:
            problems.extend(error.problems)
            return None

    family = streaming if spec.detector == "streaming" else published
    nominal = family.choose_rate(spec) if spec.sample_rate == "auto" else spec.sample_rate
    sampling = sampling_at(spec, nominal)
    detector = attempt(lambda: family.plan_detector(spec, sampling))
    midi = attempt(lambda: plan_midi(spec))
    ui = attempt(lambda: plan_ui(spec, views))
    scale = attempt(lambda: plan_scale(spec))
    usb = attempt(lambda: plan_usb(spec))
    attempt(lambda: references_of(spec))
    if problems or detector is None or midi is None or ui is None or scale is None:
        raise SpecError(problems)

    signal = plan_signal(spec, sampling, detector.ring_size)
    return Plan(spec, sampling, signal, detector, midi, ui, scale, usb)


def _least(spec: Spec) -> Plan:
    return _draft(spec, view_choices(spec)[-1])


def _refinements(plan: Plan) -> list[Plan]:
    if not isinstance(plan.detector, streaming.StreamingPart):
        return []
    refined = streaming.refinements(plan.spec, plan.sampling, plan.detector)
    return [replace(plan, detector=detector) for detector in refined]


def _damped_period(plan: Plan) -> int:
    return plan.detector.damped_period if isinstance(plan.detector, streaming.StreamingPart) else 0


def _left_out(plan: Plan) -> Iterator[str]:
    """What a spec gets unasked where there is room, and did not get: views, RAM, the damper."""
    spec, built = plan.spec, plan.ui.views
    if missing := [view for view in view_choices(spec)[0] if view not in built]:
        cause = room.shortfalls(_draft(spec))[0].cause(spec.board)
        names = f"{' and '.join(missing)} view{'s are' if len(missing) > 1 else ' is'}"
        yield (
            f"The {names} left out: with every view the plan needs about {cause}. "
            "Set display.views to choose which are built in."
        )

    def plain(other: Spec) -> Plan:
        same_views = other.display.view == spec.display.view and other.display.views == "auto"
        return _draft(other, built if same_views else None)

    def damped(other: Spec) -> Plan:
        """With the least damper that holds the lowest notes."""
        return max((plain(other), *_refinements(plain(other))), key=_damped_period)

    yield from room.cramped(plan, plain)
    if _damped_period(plan) < _damped_period(wanted := damped(spec)):
        which = " for the low notes" if _damped_period(plan) else ""
        yield (
            f"The damper is left out{which}, so a note played while the last still rings is found "
            f"later, or missed. {room.why_left_out(wanted, damped)}"
        )
