"""Plans a spec, and asks the compiler where an estimate cannot tell whether it fits."""

from pitchgen.firmware.build import sizes_of
from pitchgen.planning.plan import Plan, Sizes
from pitchgen.planning.planner import choose_plan
from pitchgen.spec.model import Spec
from pitchgen.system import search


def make_plan(spec: Spec) -> Plan:
    """Raises SpecError with every reason why the spec cannot work on the chip."""
    return choose_plan(spec, _compiled)


def _compiled(plan: Plan) -> Sizes | None:
    return sizes_of(plan) if search.find("avr-gcc") else None
