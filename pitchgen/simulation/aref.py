"""What is wired to the simulated board's AREF pin."""

from dataclasses import dataclass

from pitchgen.boards import AREF_3V3, AREF_5V, AREF_RESISTOR, BOARDS, Board, Reference
from pitchgen.errors import InputError
from pitchgen.simulation.peripheral import Argument
from pitchgen.spec.model import Spec
from pitchgen.system.text import either


@dataclass(frozen=True)
class Aref:
    supply_mv: float | None = None
    ohms: float = 0  # between the supply and the pin
    from_s: float | None = None  # when the supply comes up, if not with the board
    held_mv: float = 0  # on the pin's capacitor at the start, as after a reset
    farads: float = 100e-9
    bandgap_mv: float = 1100  # of this chip, which the firmware measures AREF by

    def arguments(self) -> list[Argument]:
        given = {
            "aref_mv": self.supply_mv,
            "aref_ohms": self.ohms,
            "aref_from_s": self.from_s,
            "aref_held_mv": self.held_mv,
            "aref_farads": self.farads,
            "bandgap_mv": self.bandgap_mv,
        }
        return [(key, value) for key, value in given.items() if value is not None]


WIRINGS = {"wire": Aref(3300), "resistor": Aref(3300, 4700), "none": Aref()}


def wiring_of(board: Board, aref: Aref | str | None) -> Aref:
    """`aref` may be a key of WIRINGS. By default a board that has the pin has the wire, which is
    how all figures are measured, and which shows up a program that would short one."""
    if isinstance(aref, str) and aref not in WIRINGS:
        raise InputError(f"AREF cannot be wired as {aref!r}. Choose {either(WIRINGS)}.")
    if aref is None:
        aref = "wire" if board.has_aref_pin else "none"
    wiring = WIRINGS[aref] if isinstance(aref, str) else aref
    if wiring.supply_mv and not board.has_aref_pin:
        raise InputError(f"The {board.title} has no AREF pin. Leave out --aref.")
    return wiring


def wiring_for(spec: Spec, aref: Aref | str | None) -> Aref:
    """As `wiring_of`, but by default with no wire for a spec that would short one."""
    if aref is None and spec.input.reference in ("avcc", "internal"):
        aref = "none"
    return wiring_of(BOARDS[spec.board], aref)


def wiring_that_gives(reference: Reference) -> Aref:
    supplied = {AREF_3V3: WIRINGS["wire"], AREF_RESISTOR: WIRINGS["resistor"], AREF_5V: Aref(5000)}
    return supplied.get(reference, WIRINGS["none"])
