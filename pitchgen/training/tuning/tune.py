"""Fits a spec to half of a player's notes, and lets the AVR image judge it on the other half."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from pitchgen.errors import SpecError
from pitchgen.evaluation.bench import Trial, run_trials
from pitchgen.firmware.sizing import make_plan
from pitchgen.planning.plan import Plan
from pitchgen.simulation.frontend.signal import NORMAL_MV
from pitchgen.spec.loader import with_overrides
from pitchgen.spec.settings import settings
from pitchgen.system.progress import Progress, ProgressBar, no_progress_bar
from pitchgen.training.tuning.outcome import Outcome
from pitchgen.training.tuning.passages import Passage, passages, split
from pitchgen.training.tuning.player import Played, PlayerProfile, offsets_cents
from pitchgen.training.tuning.search import search

EXTRA_LATENCY_MS = 40.0

_IN_TUNE_CENTS = 8  # a player's own drift; a4 is left alone within this
_SLACK_MS = 6.7  # two hops: a median of a few notes moves by this for no reason


@dataclass(frozen=True)
class Tuning:
    before: Outcome
    after: Outcome  # `before` itself, if nothing was better
    a4: float | None  # the player's own; None if no note had a clear pitch
    noise_mv: float | None  # RMS, with the recordings' peak at the normal level
    fitted: int  # notes
    tried: int  # candidates

    @property
    def changes(self) -> dict[str, tuple[object, object]]:
        """Each changed key's old and new value."""
        old, new = self.before.plan.spec, self.after.plan.spec
        values = {key: (attrgetter(key)(old), attrgetter(key)(new)) for key in settings()}
        return {key: pair for key, pair in values.items() if pair[0] != pair[1]}

    @property
    def cents(self) -> float | None:
        """From the starting spec's A4 to the player's."""
        return self.a4 and 1200 * math.log2(self.a4 / self.before.plan.spec.a4)


def tune(
    plan: Plan,
    player: PlayerProfile,
    *,
    extra_latency_ms: float = EXTRA_LATENCY_MS,
    jobs: int | None = None,
    progress_bar: ProgressBar = no_progress_bar,
) -> Tuning:
    """The median latency may rise by `extra_latency_ms` at most."""
    fitted, held_out = split(player)
    a4 = _a4_of(fitted)
    noise_mv = player.noise and player.noise * NORMAL_MV
    in_tune = _at_a4(plan, a4)

    lowest = plan.spec.range.low
    with progress_bar("Searching on the host build") as progress:
        found = search(in_tune, passages(player, fitted, lowest), extra_latency_ms, jobs, progress)
    fixes_fitted = found.best.played_faults < found.start.played_faults

    # The simplest first: each must beat the best before it.
    plans = [plan, *([in_tune] if in_tune is not plan else [])]
    plans += [found.best.plan] if found.best is not found.start else []
    played = passages(player, held_out, lowest)
    with progress_bar("Confirming on the AVR image") as progress:
        before, *candidates = _confirm(plans, played, held_out, jobs, progress)
    after = before
    for candidate in candidates:
        # Latency is spent only for a player who has faults, and never for the slowed copies alone.
        fixes = candidate.played_faults < after.played_faults or fixes_fitted
        in_time = candidate.wait_ms <= after.wait_ms + fixes * extra_latency_ms + _SLACK_MS
        if candidate.beats(after) and (in_time or candidate.plan is in_tune):
            after = candidate
    return Tuning(before, after, a4, noise_mv, len(fitted), found.tried)


def _a4_of(notes: Sequence[Played]) -> float | None:
    cents = offsets_cents(notes)
    return round(440 * 2 ** (float(np.median(cents)) / 1200), 1) if cents else None


def _at_a4(plan: Plan, a4: float | None) -> Plan:
    if a4 is not None and abs(1200 * math.log2(a4 / plan.spec.a4)) >= _IN_TUNE_CENTS:
        with suppress(SpecError):  # a lower A4 lengthens the lags, which may no longer fit
            return make_plan(with_overrides(plan.spec, {"a4": a4}))
    return plan


def _confirm(
    plans: Sequence[Plan],
    played: Sequence[Passage],
    notes: Sequence[Played],
    jobs: int | None,
    progress: Progress,
) -> list[Outcome]:
    trials = [Trial(plan, "held out", it.layout) for plan in plans for it in played]
    results = iter(run_trials(trials, jobs=jobs, progress=progress))
    outcomes = []
    for plan in plans:
        runs = [next(results) for _ in played]
        outcome = Outcome.of(plan, played, (run.score for run in runs))
        off = np.abs(np.array(offsets_cents(notes)) - 1200 * math.log2(plan.spec.a4 / 440))
        off_cents = float(np.median(off)) if len(off) else None
        healthy = not any(run.faults or run.usage.lost_samples for run in runs)
        outcomes.append(replace(outcome, off_cents=off_cents, healthy=healthy))
    return outcomes
