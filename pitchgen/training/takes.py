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
from pitchgen.planning.streaming import StreamingPlan
from pitchgen.simulation.frontend.signal import AREF_MV
from pitchgen.training.augmentation import Augmenter, Surroundings
from pitchgen.training.expression import perform
from pitchgen.training.phrasing import Label, PhraseGenerator
from pitchgen.training.players import Player, RecordedPlayer
from pitchgen.training.styles import SampleWeights, Style, drill
from pitchgen.training.synthetic import Synthetic

HOPS = 3008  # in a take: 10 s, and a whole number of the slowest band's blocks
SESSION_TAKES = 4

_LEAD_S = 0.35  # in which the gate finds the room's floor
_CLATTER, _SINGLE = 0.04, 0.35  # shares of takes
_GAIN_CONTROL = 0.45  # of takes, whose microphone has it
_TALKING = 0.12  # and of those with talk in their long rests
_TALKER_WEIGHT = 4  # such takes have few candidates
_EARLY_S, _LATE_S = 0.025, 0.04  # how far a phrase's labels are trusted

Played = tuple[Samples, list[Label]]


@dataclass(frozen=True)
class LabelledPhrase:
    sound: Samples  # at RATE
    notes: Sequence[LabelledNote]


@dataclass(frozen=True)
class TrainingSet:
    """One firmware, and who plays into it. A model may learn from several."""

    plan: Plan
    style: Style
    players: Sequence[RecordedPlayer]
    phrases: Sequence[Sequence[LabelledPhrase]] = ()  # by set
    share: float = 1

    @property
    def length(self) -> int:
        assert isinstance(self.plan.detector, StreamingPlan)
        return HOPS * self.plan.detector.hop

    @property
    def bending(self) -> Plan:
        spec = self.plan.spec
        midi = spec.midi.model_copy(update={"pitch_bend": True})
        return make_plan(spec.model_copy(update={"midi": midi}))


@dataclass(frozen=True)
class TrainingTake:
    codes: NDArray[np.uint16]
    labels: Sequence[Label]
    sample_weights: SampleWeights
    last: bool = False  # before the board is switched off


def make_session(
    dataset: TrainingSet, around: Surroundings, seed: Sequence[int]
) -> list[TrainingTake]:
    """Takes by one player. Half of the time the board then stays on for the next player."""
    rng = np.random.default_rng(seed)
    takes = [_take(dataset, around, [*seed, 1], rng) for _ in range(SESSION_TAKES)]
    return [*takes[:-1], replace(takes[-1], last=rng.random() < 0.5)]


def _take(
    dataset: TrainingSet, around: Surroundings, who: Sequence[int], rng: Generator
) -> TrainingTake:
    rate, style = dataset.plan.sample_rate, dataset.style
    augmenter = Augmenter(around, dataset.length, rate, rng)
    notes: list[Label] = []
    sample_weights = SampleWeights()
    talking = False
    if (lot := rng.random()) < style.speech + _CLATTER:
        sound = augmenter.in_a_room(
            augmenter.talk() if lot < style.speech else augmenter.clatter(), 0.5
        )
        sound[: round(_LEAD_S * rate)] = 0
    elif dataset.phrases and (not dataset.players or rng.random() < style.phrases):
        sound, notes = _from_phrases(dataset, rng)
        sound, sample_weights = augmenter.in_a_room(sound, 0.4), style.sample_weights
    else:
        single = rng.random() < _SINGLE
        start_s = rng.uniform(1, 4) if style.speech and rng.random() < 0.06 else _LEAD_S
        talking = bool(style.speech) and rng.random() < _TALKING
        stop_s = rng.uniform(3, 6) if start_s == _LEAD_S and rng.random() < style.speech else None
        player_rng = np.random.default_rng(who)
        player, style = _player(dataset, player_rng)
        sample_weights = style.sample_weights
        if single:
            sample_weights = sample_weights._replace(
                urgency=0, wrong=sample_weights.wrong * style.lone_wrong
            )
        sample_weights = (
            SampleWeights(wrong=_TALKER_WEIGHT, stale=sample_weights.stale)
            if talking
            else sample_weights
        )
        style = replace(style, rest_s=2.5) if talking else style
        span_s = (start_s, stop_s or dataset.length / rate)
        sound, notes = _spliced(dataset, player, style, single or talking, span_s, player_rng, rng)
        roomy = 0.25 if single or isinstance(player, Synthetic) else 0.6
        sound = augmenter.with_company(augmenter.in_a_room(sound, roomy), talking)
        if start_s > _LEAD_S:  # a word before playing
            words = slice(round(_LEAD_S * rate), round((start_s - 0.3) * rate))
            sound[words] += 0.5 * augmenter.talk()[words]
        if stop_s and notes:  # or after it, when the tracker has come to expect notes
            words = slice(round((notes[-1].last_s + 0.5) * rate), None)
            sound[words] += rng.uniform(0.25, 1) * augmenter.talk()[words]
    codes = (
        augmenter.on_the_pin(sound, 0.6 if talking else _GAIN_CONTROL) * np.float32(1024 / AREF_MV)
    ).clip(0, 1023)
    return TrainingTake(codes.astype(np.uint16), notes, sample_weights)


def _player(dataset: TrainingSet, rng: Generator) -> tuple[Player, Style]:
    style = dataset.style
    if (kind := rng.random()) < style.drills:
        return Synthetic.plain("ring" in style.joins, rng), drill(style, rng)
    if kind < style.drills + style.singers:
        return Synthetic.singer(rng), style
    chances = np.array([it.weight for it in dataset.players])
    return dataset.players[rng.choice(len(chances), p=chances / chances.sum())], style


def _spliced(
    dataset: TrainingSet,
    player: Player,
    style: Style,
    single: bool,
    span_s: tuple[float, float],
    player_rng: Generator,
    rng: Generator,
) -> Played:
    spec, rate = dataset.plan.spec, dataset.plan.sample_rate
    beyond = 12 * (single and isinstance(player, Synthetic) and rng.random() < 0.6)
    notes = range(spec.range.low - beyond, spec.range.high + 1 + beyond)
    generator = PhraseGenerator(player, style, notes, single, player_rng, rng)
    generator.play(*span_s)
    sound = perform(generator.strokes, style, dataset.length, rate, rng)
    return sound / max(np.abs(sound).max(), 1e-9), generator.labels


def _from_phrases(dataset: TrainingSet, rng: Generator) -> Played:
    """Labelled playing, a little faster or slower, and so in another key."""
    rate, sound, notes = (
        dataset.plan.sample_rate,
        np.zeros(dataset.length, np.float32),
        [],
    )
    phrases = dataset.phrases[int(rng.integers(len(dataset.phrases)))]
    first = round(_LEAD_S * rate)
    while first < dataset.length - rate:
        phrase = phrases[int(rng.integers(len(phrases)))]
        shift = rng.integers(-3, 4) + rng.normal(0, 0.06)
        speed = float(2 ** (shift / 12))
        from_s = rng.uniform(0, max(0, len(phrase.sound) / RATE - 8))
        places = np.arange(from_s * RATE, len(phrase.sound) - 1, speed * RATE / rate)
        part = np.interp(
            places[: dataset.length - first], np.arange(len(phrase.sound)), phrase.sound
        )
        sound[first : first + len(part)] = part / max(np.abs(part).max(), 1e-9)
        for it in phrase.notes:
            start_s, end_s = (first / rate + (at - from_s) / speed for at in (it.start_s, it.end_s))
            if end_s > first / rate:
                start_s = max(start_s, first / rate)
                notes.append(Label(start_s - _EARLY_S, start_s, end_s + _LATE_S, it.midi + shift))
        first += len(part) + round(0.3 * rate)
    return sound, sorted(notes)
