"""Holds the firmware's notes against the sounds in the take, and says why they differ."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pitchgen.audio.analysis.sounds import Sound, tuning_cents
from pitchgen.audio.analysis.take import RATE, Take
from pitchgen.evaluation.report.readings import CLIPPED, GATED
from pitchgen.notes import Note, note_name
from pitchgen.planning.signal import LEVELS_PER_DB
from pitchgen.spec.model import Spec

Reason = Literal[
    "too quiet",
    "clipped",
    "out of range",
    "too short",
    "between two notes",
    "not separated",
    "no steady pitch",
    "wrong note",
    "extra note",
]

_BETWEEN_CENTS = 40
_SHORT_S, _SHORT_PERIODS = 0.09, 8
_CLICK_S = 0.15  # a shorter noise, such as a key or a consonant, needs no explaining
_EARLY_S, _LATE_S = 0.025, 0.125  # a note-on this near a sound of its pitch belongs to it
_SOONEST_S = 0.002  # a note-on alone takes a millisecond on the wire
_DIP_S = 0.08  # either side of a repeated note's start
_LAG_S = 0.02  # readings follow the sound by about this


class Advice(NamedTuple):
    """To raise or lower a setting, which another finding may want moved the other way."""

    setting: Literal["wait", "level"]
    up: bool
    text: str


@dataclass(frozen=True)
class Finding:
    start_s: float
    end_s: float
    played: int | None  # the note that was meant, if the sound had a pitch
    sent: tuple[int, ...]  # the notes that it gave, at sounding pitch
    reason: Reason
    detail: str
    advice: Advice | None = field(default=None, repr=False)


_Cause = tuple[Reason, str] | tuple[Reason, str, Advice]


@dataclass(frozen=True)
class Diagnosis:
    findings: tuple[Finding, ...]
    right: tuple[bool, ...]  # for each note, whether it is its sound's right one
    latencies_ms: tuple[float | None, ...]  # of those, where the sound's start is known
    tuning_cents: float | None
    pitched_sounds: int


def diagnose(
    spec: Spec,
    take: Take,
    sounds: Sequence[Sound],
    notes: Sequence[Note],
    readings: NDArray[np.void],
) -> Diagnosis:
    """`notes` are at sounding pitch."""
    tuning = tuning_cents(sounds)
    diagnoser = _Diagnoser(spec, take, notes, readings, tuning or 0.0)
    owned: list[list[int]] = [[] for _ in sounds]
    starts = [sound.start_s for sound in sounds]
    findings = []
    for index, note in enumerate(notes):
        if (owner := _owner(note, sounds, starts)) is not None:
            owned[owner].append(index)
        else:
            detail = "The reference hears no sound here."
            advice = Advice("level", False, "If the room is noisy, set input.gate.")
            findings.append(
                Finding(note.start_s, note.end_s, None, (note.midi,), "extra note", detail, advice)
            )

    latencies: list[float | None] = [None] * len(notes)
    rights = [False] * len(notes)
    for sound, indices in zip(sounds, owned, strict=True):
        if (right := next((i for i in indices if _fits(notes[i], sound)), None)) is not None:
            rights[right] = True
            # No note is sent this soon, so the reference has placed the sound's start too late.
            if (waited_s := notes[right].start_s - sound.start_s) >= _SOONEST_S:
                latencies[right] = 1000 * waited_s
        sent = tuple(notes[index].midi for index in indices)
        if cause := next(diagnoser.causes(sound, sent), None):
            findings.append(
                Finding(sound.start_s, sound.end_s, diagnoser.meant(sound), sent, *cause)
            )
    findings.sort(key=lambda it: it.start_s)
    pitched = sum(sound.midi is not None for sound in sounds)
    return Diagnosis(_advised(findings), tuple(rights), tuple(latencies), tuning, pitched)


def _advised(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    """A setting is advised only the way that clearly more findings want: it trades their kinds."""
    votes = Counter((it.advice.setting, it.advice.up) for it in findings if it.advice)

    def advised(it: Finding) -> Finding:
        if (
            it.advice
            and votes[it.advice.setting, it.advice.up]
            >= 2 * votes[it.advice.setting, not it.advice.up]
        ):
            return replace(it, detail=f"{it.detail} {it.advice.text}")
        return it

    return tuple(map(advised, findings))


def _fits(note: Note, sound: Sound) -> bool:
    return sound.midi is not None and abs(note.midi - sound.midi) < 1 - _BETWEEN_CENTS / 100


def _owner(note: Note, sounds: Sequence[Sound], starts: Sequence[float]) -> int | None:
    """The sound that caused a note: the one under way, unless a neighbour has the note's pitch."""
    now = bisect_left(starts, note.start_s) - 1
    near = [
        index
        for index in (now, now - 1, now + 1)
        if 0 <= index < len(sounds)
        and starts[index] - _EARLY_S <= note.start_s <= sounds[index].end_s + _LATE_S
    ]
    return next((index for index in near if _fits(note, sounds[index])), near[0] if near else None)


@dataclass(frozen=True)
class _Diagnoser:
    spec: Spec
    take: Take
    notes: Sequence[Note]
    readings: NDArray[np.void]
    tuning_cents: float

    def meant(self, sound: Sound) -> int | None:
        """The nearest note or, between two, the one that the take's tuning points to."""
        if sound.midi is None:
            return None
        between = 100 * abs(sound.midi - round(sound.midi)) >= _BETWEEN_CENTS
        return round(sound.midi - between * self.tuning_cents / 100)

    def causes(self, sound: Sound, sent: tuple[int, ...]) -> Iterator[_Cause]:
        """What went wrong with a sound, the likeliest cause first; nothing if all was well."""
        meant = self.meant(sound)
        if sound.midi is None or meant is None:
            if sent:
                yield "extra note", "This is a noise to the reference.", self._wait_longer
            elif sound.end_s - sound.start_s > _CLICK_S:
                yield from self._clipped(sound)
                yield (
                    "no steady pitch",
                    "A noise, a chord or a breath: it is right to send nothing.",
                )
            return

        if sent == (meant,) and 100 * abs(sound.midi - meant) < _BETWEEN_CENTS:
            return
        if not sent:
            yield from self._still_on(sound)
        yield from self._out_of_range(meant)
        if not sent:
            yield from self._too_quiet(sound)
        yield from self._between(sound.midi, meant)
        yield from self._clipped(sound)
        if not sent:
            yield from self._too_short(sound, sound.midi)
            yield self._low_confidence(sound)
        elif len(sent) == 1:
            yield "wrong note", f"The reference hears {note_name(meant)}.", self._wait_longer
        else:
            yield "extra note", f"One sound gave {len(sent)} notes.", self._wait_longer

    def _low_confidence(self, sound: Sound) -> _Cause:
        readings = self._during(sound)
        if readings["confidence"].any():
            most = 1 / (1 + np.exp(8 - readings["confidence"].max() / 16))
            cause = f"The network's confidence in a new note reached {most:.0%}."
            if most > 0.5:  # under 50%, no response would send it
                return "no steady pitch", cause, self._wait_less
            return "no steady pitch", f"{cause} If it is a note, pitchgen train can teach it."
        clarity = f"The firmware's clarity was {np.median(readings['clarity_q8']) / 255:.0%}"
        if self.spec.detector == "streaming":
            return "no steady pitch", f"{clarity}, and it had no new pitch to offer the network."
        return "no steady pitch", f"{clarity}.", self._wait_less

    def _still_on(self, sound: Sound) -> Iterator[_Cause]:
        middle_s = (sound.start_s + sound.end_s) / 2
        for note in self.notes:
            if note.start_s < middle_s < note.end_s and _fits(note, sound):
                detail = f"{note_name(note.midi)} was still on, and the dip before this was slight."
                yield "not separated", f"{detail} {self._separating(sound)}"

    def _separating(self, sound: Sound) -> str:
        if self.spec.detector != "streaming":
            return "Leave more of a gap, or lower segmentation.rise_percent."
        times_s, levels = self.readings["time_s"], self.readings["level"].astype(int)
        near = levels[np.abs(times_s - sound.start_s) < _DIP_S]
        dip_db = np.ptp(near) / LEVELS_PER_DB if len(near) else 0
        if dip_db < 3:
            return "Leave more of a gap."
        return f"Leave more of a gap, or set tracker.repeat_db to {int(dip_db * 2 / 3)}."

    def _out_of_range(self, meant: int) -> Iterator[_Cause]:
        low, high = self.spec.range.low, self.spec.range.high
        if not low <= meant <= high:
            side, fix = (
                ("below", "Lower range.low") if meant < low else ("above", "Raise range.high")
            )
            yield "out of range", f"It is {side} {note_name(low)} to {note_name(high)}. {fix}."

    def _too_quiet(self, sound: Sound) -> Iterator[_Cause]:
        gated = self._during(sound)["flags"] & GATED > 0
        peak = np.abs(self.take.excerpt(round(RATE * sound.start_s), round(RATE * sound.end_s) + 1))
        under_db = -20 * np.log10(peak.max() + 1e-6)
        # A brief, loud sound may be over before a slow detector's gate has opened.
        if gated.mean() > 0.6 and (under_db > 12 or sound.end_s - sound.start_s > _SHORT_S):
            floor = "" if self.spec.detector == "streaming" else " or segmentation.floor"
            fix = f"Move closer, raise the microphone's gain, or lower input.gate{floor}."
            yield (
                "too quiet",
                f"It stayed under the noise gate, {max(under_db, 0):.0f} dB below the take's peak.",
                Advice("level", True, fix),
            )

    def _between(self, midi: float, meant: int) -> Iterator[_Cause]:
        cents = 100 * (midi - meant)
        if abs(cents) < _BETWEEN_CENTS:
            return
        side = "flat" if cents < 0 else "sharp"
        if cents * self.tuning_cents > 0 and abs(self.tuning_cents) >= 15:
            a4 = self.spec.a4 * 2 ** (self.tuning_cents / 1200)
            fix = f"The instrument is {side} as a whole: tune it, or set a4 to {a4:.0f}."
        else:
            fix = "Tune this note, or turn on midi.pitch_bend."
        yield (
            "between two notes",
            f"It is {abs(cents):.0f} cents {side} of {note_name(meant)}. {fix}",
        )

    def _clipped(self, sound: Sound) -> Iterator[_Cause]:
        tops = self.take.flat_tops_s
        if np.mean(self._during(sound)["flags"] & CLIPPED > 0) > 0.25:
            advice = Advice("level", False, "Move away, or lower the gain.")
            yield "clipped", "It drove the ADC to its rails.", advice
        elif np.count_nonzero((sound.start_s <= tops) & (tops <= sound.end_s)) > 1:
            yield "clipped", "The recording's peaks are cut off. Record again with less gain."

    def _too_short(self, sound: Sound, midi: float) -> Iterator[_Cause]:
        spec = self.spec
        wait_ms = {"streaming": 0, "consensus": spec.consensus.lone_confirm_ms}.get(
            spec.detector, spec.segmentation.hold_ms
        )
        period_s = 2 ** ((69 - midi) / 12) / spec.a4
        if (length_s := sound.end_s - sound.start_s) < wait_ms / 1000 + max(
            _SHORT_S, _SHORT_PERIODS * period_s
        ):
            yield "too short", f"It lasted {1000 * length_s:.0f} ms.", self._wait_less

    def _during(self, sound: Sound) -> NDArray[np.void]:
        """The readings of a sound: always at least one."""
        times = self.readings["time_s"]
        first, stop = np.searchsorted(times, (sound.start_s + _LAG_S / 2, sound.end_s + _LAG_S))
        first = min(first, len(times) - 1)
        return self.readings[first : max(stop, first + 1)]

    @property
    def _wait_key(self) -> str:
        keys = {"streaming": "response", "consensus": "consensus.confirm_ms"}
        return keys.get(self.spec.detector, "segmentation.hold_ms")

    @property
    def _wait_less(self) -> Advice:
        return Advice("wait", False, f"Lower {self._wait_key} to send notes on less evidence.")

    @property
    def _wait_longer(self) -> Advice:
        return Advice("wait", True, f"Raise {self._wait_key}, or run pitchgen tune.")
