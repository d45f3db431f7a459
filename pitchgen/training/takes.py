"""Makes takes to train on: ADC codes, and the notes that were played in them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from pitchgen.audio.reader import Samples
from pitchgen.audio.resampling import RATE
from pitchgen.evaluation.datasets.manifest import LabelledNote
from pitchgen.firmware.sizing import make_plan
from pitchgen.planning.plan import Plan
from pitchgen.planning.streaming import StreamingPart
from pitchgen.simulation.frontend.signal import AREF_MV
from pitchgen.training.augmentation import Scene, Surroundings
from pitchgen.training.expression import perform
from pitchgen.training.phrasing import Cue, Performance
from pitchgen.training.players import Player, Recorded
from pitchgen.training.styles import STYLES, Stakes, Style, drill
from pitchgen.training.synthetic import Synthetic

HOPS = 3008  # in a take: 10 s, and a whole number of the slowest band's blocks
SESSION_TAKES = 4

_LEAD_S = 0.35  # in which the gate finds the room's floor
_CLATTER, _SINGLE = 0.04, 0.35  # shares of takes
_TALKING = 0.12  # and of those with talk in their long rests
_TALKER_STAKE = 4  # such takes have few offers
_EARLY_S, _LATE_S = 0.025, 0.04  # how far a phrase's labels are trusted

Played = tuple[Samples, list[Cue]]


@dataclass(frozen=True)
class Phrase:
    sound: Samples  # at RATE
    notes: Sequence[LabelledNote]


@dataclass(frozen=True)
class Lesson:
    """One firmware, and who plays into it. A model may learn from several."""

    plan: Plan
    players: Sequence[Recorded]
    phrases: Sequence[Sequence[Phrase]] = ()  # by set
    share: float = 1

    @property
    def length(self) -> int:
        assert isinstance(self.plan.detector, StreamingPart)
        return HOPS * self.plan.detector.hop

    @property
    def bending(self) -> Plan:
        spec = self.plan.spec
        midi = spec.midi.model_copy(update={"pitch_bend": True})
        return make_plan(spec.model_copy(update={"midi": midi}))


@dataclass(frozen=True)
class Take:
    codes: NDArray[np.uint16]
    cues: Sequence[Cue]
    stakes: Stakes
    last: bool = False  # before the board is switched off


def make_session(lesson: Lesson, around: Surroundings, seed: Sequence[int]) -> list[Take]:
    """Takes by one player. Half of the time the board then stays on for the next player."""
    dice = np.random.default_rng(seed)
    takes = [_take(lesson, around, [*seed, 1], dice) for _ in range(SESSION_TAKES)]
    return [*takes[:-1], replace(takes[-1], last=dice.random() < 0.5)]


def _take(lesson: Lesson, around: Surroundings, who: Sequence[int], dice: Generator) -> Take:
    rate, style = lesson.plan.sample_rate, STYLES[lesson.plan.spec.excitation]
    scene = Scene(around, lesson.length, rate, dice)
    notes: list[Cue] = []
    stakes = Stakes()
    talking = False
    if (lot := dice.random()) < style.speech + _CLATTER:
        sound = scene.in_a_room(scene.talk() if lot < style.speech else scene.clatter(), 0.5)
        sound[: round(_LEAD_S * rate)] = 0
    elif lesson.phrases and (not lesson.players or dice.random() < style.phrases):
        sound, notes = _from_phrases(lesson, dice)
        sound, stakes = scene.in_a_room(sound, 0.2), style.stakes
    else:
        single = dice.random() < _SINGLE
        start_s = dice.uniform(1, 4) if style.speech and dice.random() < 0.06 else _LEAD_S
        talking = bool(style.speech) and dice.random() < _TALKING
        stop_s = dice.uniform(3, 6) if start_s == _LEAD_S and dice.random() < style.speech else None
        nature = np.random.default_rng(who)
        player, style = _player(lesson, nature)
        stakes = style.stakes
        if single:
            stakes = stakes._replace(urgency=0, wrong=stakes.wrong * style.lone_wrong)
        stakes = Stakes(wrong=_TALKER_STAKE, stale=stakes.stale) if talking else stakes
        style = replace(style, rest_s=2.5) if talking else style
        span_s = (start_s, stop_s or lesson.length / rate)
        sound, notes = _spliced(lesson, player, style, single or talking, span_s, nature, dice)
        roomy = 0.25 if single or isinstance(player, Synthetic) else 0.6
        sound = scene.with_company(scene.in_a_room(sound, roomy), talking)
        if start_s > _LEAD_S:  # a word before playing
            words = slice(round(_LEAD_S * rate), round((start_s - 0.3) * rate))
            sound[words] += 0.5 * scene.talk()[words]
        if stop_s and notes:  # or after it, when the tracker has come to expect notes
            words = slice(round((notes[-1].last_s + 0.5) * rate), None)
            sound[words] += dice.uniform(0.25, 1) * scene.talk()[words]
    codes = (scene.on_the_pin(sound, 0.6 if talking else 0.1) * np.float32(1024 / AREF_MV)).clip(
        0, 1023
    )
    return Take(codes.astype(np.uint16), notes, stakes)


def _player(lesson: Lesson, dice: Generator) -> tuple[Player, Style]:
    excitation = lesson.plan.spec.excitation
    style = STYLES[excitation]
    if (kind := dice.random()) < style.drills:
        return Synthetic.plain("ring" in style.joins, dice), drill(excitation, dice)
    if kind < style.drills + style.singers:
        return Synthetic.singer(dice), style
    odds = np.array([it.weight for it in lesson.players])
    return lesson.players[dice.choice(len(odds), p=odds / odds.sum())], style


def _spliced(
    lesson: Lesson,
    player: Player,
    style: Style,
    single: bool,
    span_s: tuple[float, float],
    nature: Generator,
    dice: Generator,
) -> Played:
    spec, rate = lesson.plan.spec, lesson.plan.sample_rate
    beyond = 12 * (single and isinstance(player, Synthetic) and dice.random() < 0.6)
    notes = range(spec.range.low - beyond, spec.range.high + 1 + beyond)
    performance = Performance(player, style, notes, single, nature, dice)
    performance.play(*span_s)
    sound = perform(performance.strokes, style, lesson.length, rate, dice)
    return sound / max(np.abs(sound).max(), 1e-9), performance.cues


def _from_phrases(lesson: Lesson, dice: Generator) -> Played:
    """Labelled playing, a little faster or slower, and so in another key."""
    rate, sound, notes = lesson.plan.sample_rate, np.zeros(lesson.length, np.float32), []
    phrases = lesson.phrases[int(dice.integers(len(lesson.phrases)))]
    first = round(_LEAD_S * rate)
    while first < lesson.length - rate:
        phrase = phrases[int(dice.integers(len(phrases)))]
        shift = dice.integers(-3, 4) + dice.normal(0, 0.06)
        speed = float(2 ** (shift / 12))
        from_s = dice.uniform(0, max(0, len(phrase.sound) / RATE - 8))
        places = np.arange(from_s * RATE, len(phrase.sound) - 1, speed * RATE / rate)
        part = np.interp(
            places[: lesson.length - first], np.arange(len(phrase.sound)), phrase.sound
        )
        sound[first : first + len(part)] = part / max(np.abs(part).max(), 1e-9)
        for it in phrase.notes:
            start_s, end_s = (first / rate + (at - from_s) / speed for at in (it.start_s, it.end_s))
            if end_s > first / rate:
                start_s = max(start_s, first / rate)
                notes.append(Cue(start_s - _EARLY_S, start_s, end_s + _LATE_S, it.midi + shift))
        first += len(part) + round(0.3 * rate)
    return sound, sorted(notes)
