"""Plans the tracker: its model, the logit that `response` asks, and the `tracker` keys' waits."""

import math
from dataclasses import dataclass
from pathlib import Path

from pitchgen.errors import InputError, SpecError
from pitchgen.network.features import CONSTANTS
from pitchgen.network.model import Model, Thresholds, read_model, shipped_model
from pitchgen.planning.bands import HOPS_PER_SECOND
from pitchgen.planning.signal import LEVELS_PER_DB
from pitchgen.spec.model import Spec

# A network can be surer than any threshold, so each step over 5 also multiplies a wait by this.
_FIRST_WAIT_PER_STEP, _LATER_WAIT_PER_STEP = 1.7, 1.3

# About how long a clear first note takes the networks. A shorter `first_ms` asks a lower logit.
_USUAL_FIRST_MS = {"blown": 5, "bowed": 12, "plucked": 4, "struck": 4, "sung": 47}
_USUAL_CHANGE_MS = {"blown": 17, "bowed": 3, "plucked": 4, "struck": 10, "sung": 32}
_HOLD_CENTS = 58


@dataclass(frozen=True)
class Constant:
    """One byte of tracker/config.h."""

    name: str
    value: int
    why: str


@dataclass(frozen=True)
class TrackerPlan:
    model: Model
    settings: tuple[Constant, ...]
    warnings: tuple[str, ...]

    features = CONSTANTS


def plan_tracker(spec: Spec) -> TrackerPlan:
    path = spec.tracker.model
    try:
        model = shipped_model(spec.excitation) if path == "auto" else read_model(Path(path))
    except InputError as error:
        raise SpecError([spec.problem("tracker.model", str(error))]) from None
    mismatch = (
        f"{path} was trained for {model.excitation} notes, and this spec's are {spec.excitation}, "
        f"so it may miss them. Set excitation to {model.excitation}, or train a model on this spec."
    )
    known = model.excitation in _USUAL_FIRST_MS
    warnings = (mismatch,) if known and model.excitation != spec.excitation else ()
    return TrackerPlan(model, constants_of(spec, model.thresholds), warnings)


def constants_of(spec: Spec, thresholds: Thresholds) -> tuple[Constant, ...]:
    keys, steps = spec.tracker, spec.response - 5

    def given(value: float | str, otherwise: float = 0) -> float:
        return otherwise if isinstance(value, str) else value

    def logit_q4(logit: float, wait_ms: float | str, usual_ms: float) -> float:
        hurry = min(1, given(wait_ms, usual_ms) / usual_ms)
        return 16 * logit * math.sqrt(hurry)

    def hops(wait_ms: float | str, per_step: float) -> float:
        return given(wait_ms, 0) * HOPS_PER_SECOND / 1000 or per_step**steps

    # Within a phrase, a much higher logit would lose soft repeats, and not just delay them.
    first = thresholds.first_odds * (1 + steps / 5)
    later = thresholds.later_odds * (1 + steps / (5 if steps < 0 else 50))
    first_q4 = logit_q4(first, keys.first_ms, _USUAL_FIRST_MS[spec.excitation])
    later_q4 = logit_q4(later, keys.change_ms, _USUAL_CHANGE_MS[spec.excitation])
    rows = (
        ("kFirstLogitQ4", first_q4, "the logit for a note after silence"),
        ("kFirstCarryQ8", int(256 * thresholds.first_carry), "of a hop's, on to the next hops"),
        ("kLaterLogitQ4", later_q4, "the logit for any other note"),
        ("kLaterCarryQ8", int(256 * thresholds.later_carry), "likewise"),
        ("kRings", spec.excitation in ("plucked", "struck"), "a note may outlast the next"),
        ("kFollowTuning", keys.follow_tuning, "keys are chosen in the player's tuning"),
        ("kFirstHops", hops(keys.first_ms, _FIRST_WAIT_PER_STEP), "that a note must be likely for"),
        ("kAttackHops", _LATER_WAIT_PER_STEP**steps, "the same for a new attack"),
        ("kChangeHops", hops(keys.change_ms, _LATER_WAIT_PER_STEP), "and for a slur"),
        ("kLeapHops", given(keys.leap_ms) * HOPS_PER_SECOND / 1000, "more for an octave"),
        ("kQuietCaution", 8 * given(keys.quiet_caution), "more for 16 level steps of quiet"),
        (
            "kMaxFirstAperiodicityQ8",
            255 * (1 - given(keys.clarity)),
            "a more aperiodic hop hardly counts",
        ),
        ("kRepeatDip", given(keys.repeat_db) * LEVELS_PER_DB, "0 leaves repeats to the network"),
        ("kHoldQ8", given(keys.hold_cents, _HOLD_CENTS) * 2.56, "how far a held note may stray"),
    )
    return tuple(Constant(name, round(value), why) for name, value, why in rows)
