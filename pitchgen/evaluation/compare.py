"""One spec, planned for every detector."""

from typing import get_args

from pitchgen.errors import SpecError
from pitchgen.firmware.sizing import make_plan
from pitchgen.planning.plan import Plan
from pitchgen.spec.loader import with_overrides
from pitchgen.spec.model import Detector, Spec


def plans_by_detector(spec: Spec) -> tuple[list[Plan], dict[str, str]]:
    """The plans that hold, and why each other detector cannot serve the spec.

    A detector that cannot work with the spec's window or sample rate gets to choose its own.
    """
    plans, refused = [], {}
    for detector in get_args(Detector):
        for freed in ((), ("window",), ("window", "sample_rate")):
            changes = {"detector": detector, **dict.fromkeys(freed, "auto")}
            try:
                plans.append(make_plan(with_overrides(spec, changes)))
                break
            except SpecError as error:
                reason = error.problems[0].message
        else:
            refused[detector] = reason
    return plans, refused
