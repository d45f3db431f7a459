"""Plans the tracker: its model, the odds that `response` asks, and the `tracker` keys' waits."""

import math
from dataclasses import dataclass
from pathlib import Path

from pitchgen.errors import InputError, SpecError
from pitchgen.planning.bands import HOPS_PER_SECOND
from pitchgen.planning.network import Model, read_model, shipped_model
from pitchgen.planning.signal import LEVELS_PER_DB
from pitchgen.spec.model import Spec

# The log of the odds that a note needs at response 5: after a rest, and within a phrase, where the
# next note will not wait. They were chosen on the training sets and the soundfonts.
_ODDS = {
    "blown": (3.5, 3.25),
    "bowed": (4.5, 2.875),
    "plucked": (3.75, 2.75),
    "struck": (4, 3.25),
    "sung": (2.625, 2.125),
}
# The shares by which the first of those may fall and rise, to suit a player's attacks. A string
# that is plucked or struck gives no warning of its next fault, and a singer slips on most notes.
_CAUTION = {"blown": (0.22, 0.36), "bowed": (0.33, 0.33)}
# A network can be surer than any odds, so each step over 5 also multiplies a wait by this.
_FIRST_WAIT_PER_STEP, _LATER_WAIT_PER_STEP = 1.7, 1.3

# About how long a clear first note takes the networks. A shorter `first_ms` asks lower odds.
_USUAL_FIRST_MS = {"blown": 5, "bowed": 12, "plucked": 4, "struck": 4, "sung": 47}
_USUAL_CHANGE_MS = {"blown": 17, "bowed": 3, "plucked": 4, "struck": 10, "sung": 32}
_STEADY_HOPS = {"bowed": 26}  # whose network takes a semitone's slur for vibrato
_HOLD_CENTS = 58


@dataclass(frozen=True)
class Setting:
    """One byte of tracker/config.h."""

    name: str
    value: int
    why: str


@dataclass(frozen=True)
class TrackerPlan:
    model: Model
    settings: tuple[Setting, ...]


def plan_tracker(spec: Spec) -> TrackerPlan:
    if spec.tracker.model == "auto":
        return TrackerPlan(shipped_model(spec.excitation), _settings(spec))
    try:
        return TrackerPlan(read_model(Path(spec.tracker.model)), _settings(spec))
    except InputError as error:
        raise SpecError([spec.problem("tracker.model", str(error))]) from None


def _settings(spec: Spec) -> tuple[Setting, ...]:
    keys, steps = spec.tracker, spec.response - 5

    def given(value: float | str, otherwise: float = 0) -> float:
        return otherwise if isinstance(value, str) else value

    def odds_q4(odds: float, wait_ms: float | str, usual_ms: float) -> float:
        hurry = min(1, given(wait_ms, usual_ms) / usual_ms)
        return 16 * odds * math.sqrt(hurry)

    def hops(wait_ms: float | str, per_step: float) -> float:
        return given(wait_ms, 0) * HOPS_PER_SECOND / 1000 or per_step**steps

    # Within a phrase, much higher odds would lose soft repeats, and not just delay them.
    first, later = _ODDS[spec.excitation]
    first, later = first * (1 + steps / 5), later * (1 + steps / (5 if steps < 0 else 50))
    first_q4 = odds_q4(first, keys.first_ms, _USUAL_FIRST_MS[spec.excitation])
    later_q4 = odds_q4(later, keys.change_ms, _USUAL_CHANGE_MS[spec.excitation])
    bolder, warier = _CAUTION.get(spec.excitation, (0, 0))
    # A sung pitch can be likely for long, or very likely for a moment, and still be wrong.
    sink_q6, most_gain_q4 = (2, 20) if spec.excitation == "sung" else (12, 0)
    rows = (
        ("kFirstOddsQ4", first_q4, "log odds for a note after silence"),
        ("kBoldestQ4", bolder * first_q4, "less at most, for a player who starts cleanly"),
        ("kWariestQ4", warier * first_q4, "and more, for one who slips"),
        ("kLaterOddsQ4", later_q4, "log odds for any other note"),
        ("kRings", spec.excitation in ("plucked", "struck"), "a note may outlast the next"),
        ("kRingingQ4", 20, "so more is asked of a pitch that it would explain"),
        ("kPullOffQ8", 28, "unless it is this clear again"),
        ("kFadingHops", 40 * (spec.excitation == "plucked"), "after which a pitch can be dragged"),
        (
            "kSteadyHops",
            _STEADY_HOPS.get(spec.excitation, 40),
            "on one key outweigh the network's doubt",
        ),
        ("kOverlapHops", 20 * (spec.excitation == "struck"), "for what two keys at once give"),
        ("kSlidingQ8", 60 * (spec.excitation == "sung"), "in 27 ms: 9 semitones a second"),
        ("kSlowNotes", 28, "those under E1 are heard by the slowest band"),
        ("kTalkerLevels", 15 * LEVELS_PER_DB, "under the last notes, where odds sink slowly"),
        ("kMostGainQ4", most_gain_q4, "that a pitch's odds may make in a hop; 0 for any"),
        ("kSinkQ6", sink_q6, "off the odds asked, for each hop that a pitch has been likely"),
        ("kMostSunkQ8", 192, "the share of those odds that waiting takes off"),
        ("kFirstHops", hops(keys.first_ms, _FIRST_WAIT_PER_STEP), "for which it must be likely"),
        ("kAttackHops", _LATER_WAIT_PER_STEP**steps, "the same for a new attack"),
        ("kChangeHops", hops(keys.change_ms, _LATER_WAIT_PER_STEP), "and for a slur"),
        ("kLeapHops", given(keys.leap_ms) * HOPS_PER_SECOND / 1000, "more for an octave"),
        ("kQuietCaution", 8 * given(keys.quiet_caution), "more for 16 level steps of quiet"),
        ("kRoughestFirstQ8", 255 * (1 - given(keys.clarity)), "a rougher hop hardly counts"),
        ("kRepeatDip", given(keys.repeat_db) * LEVELS_PER_DB, "0 leaves repeats to the network"),
        ("kHoldQ8", given(keys.hold_cents, _HOLD_CENTS) * 2.56, "how far a held note may stray"),
    )
    return tuple(Setting(name, min(round(value), 255), why) for name, value, why in rows)
