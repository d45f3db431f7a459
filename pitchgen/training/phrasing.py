"""Makes up a performance: which notes, when, and how each is joined to the last."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pitchgen.evaluation.datasets.splicing import Step, Stroke
from pitchgen.training.players import Player
from pitchgen.training.styles import Join, Style

_INTERVALS = np.array([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 16, 19, 24])
_INTERVAL_CHANCES = np.array([14, 19, 24, 9, 7, 7, 1, 5, 1.5, 1.5, 1, 0.5, 8, 0.5, 0.7, 0.3]) / 100
_GRACES = (-2, -1, 1, 2, 2, 3, 4, 5)  # semitones from their note
_MOST_STRETCH = 8  # semitones that one sample is bent from note to note
_TREMOLO_S = (0.09, 0.18)  # from one quick repeat to the next
_LATE_S = 0.025  # a note may still be sent this long after it has ended, or before its vowel


class Label(NamedTuple):
    """A note that should be sent."""

    first_s: float  # at the soonest
    onset_s: float  # from which its lag counts
    last_s: float
    pitch: float


class PhraseGenerator:
    """`single` plays notes apart, as a scale is practised; otherwise they form a phrase.

    `player_rng` decides what stays with a player from take to take, and `rng` all else.
    """

    def __init__(
        self,
        player: Player,
        style: Style,
        notes: range,
        single: bool,
        player_rng: Generator,
        rng: Generator,
    ) -> None:
        self.strokes: list[Stroke] = []
        self.labels: list[Label] = []
        self._player, self._style, self._rng, self._single = player, style, rng, single

        # A smaller or larger instrument, as far as it takes to reach some of these notes.
        size = round(rng.normal(0, 2.5)) * (rng.random() < 0.5)
        middle = rng.integers(notes.start, notes.stop)
        reach = player.keys
        self._size = int(np.clip(size, middle - reach[-1] - 4, middle - reach[0] + 4).clip(-14, 14))
        low, high = reach[0] + self._size - 2, reach[-1] + self._size + 2
        self._low, self._high = max(notes.start, low), max(min(notes[-1], high), notes.start, low)
        self._key = int(np.clip(middle, self._low, self._high))

        self._tuning = player_rng.normal(0, style.tuning) * (player_rng.random() < 0.7)
        self._scatter = style.scatter * player_rng.uniform(0, 1.5)
        # Most players seldom do these things, and a few often.
        shares = np.array([style.scooped, style.scratches, style.false_starts])
        self._scooped, self._scratches, self._false_starts = shares * player_rng.gamma(0.5, 2, 3)
        self._beat_s = np.exp(rng.uniform(np.log(style.quickest_s), np.log(style.slowest_s)))
        self._join_chances = rng.dirichlet(0.5 * np.array(list(style.joins.values())))
        self._stepwise = rng.beta(0.3, 0.7) * style.scales  # the share of notes that move by step
        self._leaps = 0.6 if single else rng.choice([0.01, 0.6], p=[0.8, 0.2])  # to any key
        self._gain_db, self._unevenness_db = 0.0, rng.uniform(0, 3)
        self._tilt_db = rng.uniform(-0.7, 0.2) * (rng.random() < 0.35)  # for each semitone up
        self._softened = rng.choice([0.02, 0.4], p=[0.8, 0.2])  # notes far under the others
        self._graced = rng.uniform(0, 0.4) * (not single and rng.random() < style.ornaments)
        self._lengths, self._slur_s = [1, 1, 1, 1, 2, 2, 4], style.slur_s
        if not single and rng.random() < style.runs:
            slurs = np.array([it == "slur" for it in style.joins])
            self._join_chances += rng.uniform(0.6, 1) * (slurs - self._join_chances)
            self._beat_s, self._lengths = rng.uniform(0.065, 0.14), [1] * 12 + [2, 3]
            self._slur_s, self._leaps = (0.015, rng.uniform(0.02, 0.05)), 0
        self._repeats = style.repeats
        if style.tremolos and not single and rng.random() < style.tremolos:
            self._repeats, self._beat_s = rng.uniform(0.6, 1), rng.uniform(*_TREMOLO_S)

    def play(self, start_s: float, end_s: float) -> None:
        rng, now = self._rng, start_s
        while now < end_s - 0.5:
            joins = list(self._style.joins)
            join = joins[rng.choice(len(joins), p=self._join_chances)]
            if self._single or not self.strokes:
                join, length_s = (
                    "rest",
                    rng.choice([1, 1.5, rng.uniform(0.2, 0.7)], p=[0.25, 0.05, 0.7]),
                )
            else:
                length_s = self._beat_s * rng.choice(self._lengths) * rng.uniform(0.85, 1.15)
                length_s = max(length_s, 6 * 2 ** ((69 - self._key) / 12) / 440)  # six periods
            now = self._note(join, now, min(length_s, 1.5))

    def _note(self, join: Join, now: float, length_s: float) -> float:
        """Plays the next note about now. Returns when it ends."""
        rng, last_key = self._rng, self._key
        self._key = self._next_key(join)
        off = np.clip(self._tuning + rng.normal(0, self._scatter), -0.49, 0.49)
        graced = length_s > 0.11 and join != "glide" and rng.random() < self._graced
        if self._key == last_key and join in ("cross", "slur", "glide"):
            join = "slur" if graced else "detached"
        step = None
        if join in ("slur", "dip", "glide"):
            step = self._continued(join, now, length_s, self._key + off)
            if not step:
                join = (
                    "cross"
                    if "cross" in self._style.joins and self._key != last_key
                    else "detached"
                )
        if step:
            self.strokes[-1].steps.append(step)
            if join == "dip":
                onset_s = step.start_s + self._style.consonant * step.dip_s
                heard_s = max(step.start_s, onset_s - _LATE_S)
            else:  # a slur is late from near its start, and a long glide from its middle
                heard_s = step.start_s - step.glide_s / 2
                onset_s = heard_s - step.glide_s / 5 * (join == "slur")
        else:
            now = self._let_go(join, now, self._key == last_key)
            step, onset_s = self._strike(join, now, off), now
            heard_s = self.strokes[-1].start_s if join == "rest" else now - 0.005
        stroke = self.strokes[-1]
        if graced:  # a flick of a finger, too short to be a note
            heard_s = step.start_s + rng.uniform(0.015, 0.045)
            stroke.steps[-1] = replace(step, pitch=step.pitch + rng.choice(_GRACES))
            stroke.steps.append(Step(heard_s + 0.004, step.pitch, 0.008))
        stroke.end_s = max(min(step.start_s + length_s, stroke.last_s), step.start_s + 0.04)
        self.labels.append(Label(heard_s, onset_s, stroke.end_s + _LATE_S, step.pitch))
        return stroke.end_s

    def _next_key(self, join: Join) -> int:
        rng = self._rng
        stepwise = rng.random() < self._stepwise and join != "glide"
        if not stepwise and join not in ("slur", "glide") and rng.random() < self._leaps:
            return int(rng.integers(self._low, self._high + 1))
        interval = rng.integers(1, 3) if stepwise else rng.choice(_INTERVALS, p=_INTERVAL_CHANCES)
        if rng.random() < self._style.octaves:
            interval = rng.choice([5, 7, 12, 12, 12, 19])
        if self._style.skips and rng.random() < self._style.skips:
            interval = rng.integers(3, 8)
        interval *= rng.choice([-1, 1])
        if join == "slur" and "ring" in self._style.joins:  # a finger pulls off by a few frets
            interval = max(interval, -5)
        if rng.random() < self._repeats + 0.3 * (join == "dip"):
            interval = 0
        if not self._low <= self._key + interval <= self._high:
            interval = -interval if join != "slur" else -np.clip(interval, -5, 5)
        return int(np.clip(self._key + interval, self._low, self._high))

    def _scoop(self) -> tuple[float, float]:
        """Mostly from below, as a singer or a reed finds a note; brass may come from above."""
        rng, style = self._rng, self._style
        if rng.random() >= self._scooped:
            return 0, 0
        way = 0.7 if rng.random() < style.from_above else -1
        if rng.random() < style.swoops:
            way *= 2.5
        return way * style.scoop * rng.beta(1.3, 1.8), rng.uniform(*style.scoop_s)

    def _continued(self, join: Join, now: float, length_s: float, pitch: float) -> Step | None:
        """The next note from the sample that is playing, if that can stretch to it."""
        rng, stroke = self._rng, self.strokes[-1]
        made_up = len(self._player.keys) == 128
        stretch = abs(pitch - stroke.steps[0].pitch)
        if join == "glide":
            glide_s = rng.uniform(0.05, 0.3)
            step = Step(now + 0.7 * glide_s, pitch, glide_s)
        elif join == "slur":
            dip_db = rng.uniform(0, 12) * ("dip" in self._style.joins) * int(rng.integers(2))
            glide_s = 0.001 if rng.random() < self._style.steps else rng.uniform(*self._slur_s)
            glide_s = min(glide_s, 0.8 * (now - stroke.steps[-1].start_s), length_s)
            step = Step(now + glide_s / 3, pitch, glide_s, 0, 0, dip_db, rng.uniform(0.02, 0.06))
        else:
            dip_s = min(rng.uniform(*self._style.dip_s), 0.8 * length_s)
            glide_s = dip_s * rng.uniform(0.05, 0.4)
            now += self._style.consonant * dip_s
            scoop, dip_db = self._scoop(), rng.uniform(*self._style.dip_db)
            step = Step(now, pitch, glide_s, *scoop, dip_db, dip_s)
        left_s = (stroke.last_s - step.start_s) / max(1, 2 ** (stretch / 12))
        return step if left_s > length_s and (made_up or stretch < _MOST_STRETCH) else None

    def _let_go(self, join: Join, now: float, repeat: bool) -> float:
        """Ends the last stroke. Returns when the next note starts."""
        if not self.strokes:
            return now
        rng, stroke = self._rng, self.strokes[-1]
        quick, slow = self._style.release_s
        stroke.release_s = quick * (slow / quick) ** rng.random()
        held_s = now - stroke.steps[-1].start_s
        if join == "rest":
            stroke.release_s = float(rng.choice([0.003, stroke.release_s]))
            rest_s = float(rng.choice([0.67, rng.random()])) * self._style.rest_s
            return now + max(0.08, rest_s) + 2 * stroke.release_s
        if join == "detached":
            stroke.end_s -= min(rng.uniform(0.005, 0.08), held_s / 3)
        elif join == "cross":
            stroke.release_s = rng.uniform(0.003, 0.02)
            stroke.end_s -= rng.uniform(0, 0.015)
        elif repeat:
            stroke.end_s -= rng.uniform(0, 0.01)
        elif join == "ring":
            stroke.end_s += rng.uniform(0.2, 1.6)
        else:
            stroke.end_s += rng.uniform(0, 0.09 if "ring" in self._style.joins else 0.04)
        return now

    def _strike(self, join: Join, now: float, off: float) -> Step:
        rng = self._rng
        sample = self._player.sample(self._key - self._size, rng)
        # Half of a sample's own mistuning stays: a piano's ends are stretched.
        pitch = self._key + np.clip(off + (sample.pitch - sample.key) * 0.6, -0.49, 0.49)
        if rng.random() < 0.05:
            self._gain_db = rng.choice([0, 0, rng.uniform(-20, 0)])
        gain_db = self._gain_db + rng.normal(0, self._unevenness_db)
        gain_db += self._tilt_db * (self._key - (self._low + self._high) / 2)
        clear = join not in ("cross", "ring")  # under a louder note, a soft one is no melody
        gain_db -= rng.uniform(8, 26) * (rng.random() < self._softened and clear)

        if join == "cross":
            skip_s = min(sample.onset_s + rng.uniform(0.08, 0.3), sample.duration_s / 3)
            stroke = Stroke(sample, now, skip_s, rng.uniform(0.004, 0.04), gain_db)
        else:
            lead_s = min(sample.onset_s, 0.05 if join == "rest" else 0.012)
            stroke = Stroke(sample, now, sample.onset_s - lead_s, lead_s / 4, gain_db)
            stroke.start_s -= lead_s / stroke.speed(pitch)
            stroke.scratch_s = rng.uniform(0.02, 0.09) * (rng.random() < self._scratches)
            if join == "rest" and rng.random() < self._false_starts:
                self._false_start(stroke, now, pitch)
        stroke.steps.append(Step(now, pitch, 0, *self._scoop()))
        self.strokes.append(stroke)
        return stroke.steps[0]

    def _false_start(self, stroke: Stroke, now: float, pitch: float) -> None:
        """The air or the string first stirs, softly, in another of its modes."""
        rng, sample = self._rng, stroke.sample
        start_s = now - rng.uniform(0.01, 0.08)
        steps = [Step(start_s, pitch + rng.choice([-19, -12, -12, -7, 12, rng.uniform(-20, 7)]))]
        gain_db = stroke.gain_db - rng.uniform(10, 28)
        end_s = now + rng.uniform(0, 0.02)
        skip_s = sample.duration_s / 4
        self.strokes.append(Stroke(sample, start_s, skip_s, 0.02, gain_db, steps, end_s, 0.01))
