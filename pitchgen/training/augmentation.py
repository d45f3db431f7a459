"""What comes between a player and the ADC: a room, a microphone, and other sounds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.signal import butter, iirpeak, lfilter, oaconvolve, sosfilt

from pitchgen.audio.reader import Samples
from pitchgen.audio.resampling import RATE
from pitchgen.simulation.frontend.microphone import through_max9814
from pitchgen.simulation.frontend.rooms import with_direct_sound
from pitchgen.simulation.frontend.signal import BIAS_MV, NOISE_MV, NORMAL_MV, Signal

_LONGEST_ROOM_S, _DIRECT_S = 0.9, 0.004


@dataclass(frozen=True)
class Surroundings:
    """Recordings at RATE. Rooms and noises are also made up, so any list may be empty."""

    rooms: Sequence[Samples] = ()  # impulse responses
    noises: Sequence[Samples] = ()
    speech: Sequence[Samples] = ()


class Augmenter:
    """One take's surroundings, at the ADC's rate. Sounds go in with a peak near 1."""

    def __init__(self, around: Surroundings, length: int, rate: float, rng: Generator) -> None:
        self._around, self._length, self._rate, self._rng = around, length, rate, rng

    def talk(self) -> Samples:
        """From deep voices to children's. Sped up further, it is a cry or a bark."""
        rng = self._rng
        if not self._around.speech:
            return self.clatter()
        speed = rng.choice([rng.uniform(0.85, 1.3), rng.uniform(0.6, 3.5)], p=[0.8, 0.2])
        return self._excerpt(self._around.speech, speed)

    def clatter(self) -> Samples:
        """A recorded noise, or knocks and clinks that ring for a moment."""
        rng = self._rng
        if self._around.noises and rng.random() < 0.7:
            return self._excerpt(self._around.noises, 2 ** rng.uniform(-1, 1))
        sound = self._noise() * np.float32(10 ** rng.uniform(-3, -1))
        for first in rng.integers(0, self._length, rng.integers(10, 50)):
            times = np.arange(min(self._length - first, self._rate // 5)) / self._rate
            knock = rng.standard_normal(len(times)) * np.exp(-times / rng.uniform(0.001, 0.02))
            for hz in 2 ** rng.uniform(6, 12.5, rng.integers(0, 5)):
                ring_s = min(rng.uniform(1, 12) / hz, 0.02)
                knock += (
                    rng.uniform(0, 3) * np.sin(2 * np.pi * hz * times) * np.exp(-times / ring_s)
                )
            sound[first : first + len(times)] += knock * rng.uniform(0.1, 1)
        return _normalised(sound)

    def in_a_room(self, sound: Samples, share: float) -> Samples:
        """For this share of takes. The room is mostly under the direct sound."""
        rng, rate = self._rng, self._rate
        if rng.random() >= share:
            return sound
        times = np.arange(round(_LONGEST_ROOM_S * rate)) / rate
        if self._around.rooms and rng.random() < 0.7:
            response = self._around.rooms[int(rng.integers(len(self._around.rooms)))]
            room = np.interp(
                times * RATE * rng.uniform(0.8, 1.25), np.arange(len(response)), response, right=0
            )
        else:
            room = rng.standard_normal(len(times)) * 1e-3 ** (times / rng.uniform(0.2, 1.3))
        room = with_direct_sound(room, times, _DIRECT_S, rng.uniform(-20, 2))
        return _normalised(oaconvolve(sound, room.astype(np.float32))[: len(sound)])

    def with_company(self, sound: Samples, talking: bool) -> Samples:
        """Now and then a talker across the room, or a metronome under the notes."""
        rng = self._rng
        if talking or rng.random() < 0.07:
            other = self.talk() if talking or rng.random() < 0.5 else self.clatter()
            loud = np.flatnonzero(np.abs(sound) > 0.1)
            other[: loud[0] if len(loud) else 0] = 0  # with nothing to compare, it could be a note
            sound = sound + other * np.float32(10 ** (rng.uniform(-34, -18) / 20))
        if rng.random() < 0.05:
            times = np.arange(round(rng.uniform(0.02, 0.1) * self._rate)) / self._rate
            beep = np.sin(2 * np.pi * rng.uniform(700, 2200) * times) * 10 ** (
                rng.uniform(-26, -13) / 20
            )
            for first in range(
                0, len(sound) - len(beep), round(rng.uniform(0.35, 0.8) * self._rate)
            ):
                under = sound[first : first + len(beep)]
                under += beep * min(np.abs(under[:200]).max(), np.abs(under[-200:]).max())
        return sound

    def on_the_pin(self, sound: Samples, gain_control: float) -> Samples:
        """Millivolts, through a microphone of any colour and gain, over the room's floor.

        `gain_control` is the chance that the microphone has it.
        """
        rng, rate = self._rng, self._rate
        if rng.random() < 0.4:
            bass = self._low_passed(sound, 2 ** rng.uniform(7.5, 11), 1)
            sound = sound + np.float32(rng.choice([-0.8, -0.5, 1, 3, 8])) * bass
        for _ in range(rng.choice([0, 0, 1, 3])):  # a resonance or a hollow
            band = lfilter(*iirpeak(2 ** rng.uniform(6.5, 11.7), rng.uniform(1, 8), rate), sound)
            sound = sound + (band * rng.choice([-0.75, 1, 2.5])).astype(np.float32)
        peak_mv = rng.choice([NORMAL_MV, 10 ** rng.uniform(2.15, 3.05), 4000], p=[0.5, 0.48, 0.02])
        swing = _normalised(sound) * np.float32(peak_mv)
        if rng.random() < 0.2:
            swing += self._noise() * np.float32(
                min(peak_mv, 1000) * 10 ** (rng.uniform(-56, -36) / 20)
            )
        if rng.random() < 0.15:
            rumble = self._low_passed(self._white(), rng.uniform(8, 25), 4)
            swing += _normalised(rumble) * np.float32(peak_mv * rng.uniform(0.03, 0.6))
        if rng.random() < 0.08:
            turns = np.arange(len(swing), dtype=np.float32) * (
                2 * np.pi * rng.choice([50, 60]) / rate
            )
            swing += rng.uniform(2, 20) * sum(
                rng.random() ** (n - 1) * np.sin(n * turns) for n in (1, 2, 3)
            )
        millivolts = swing + np.float32(BIAS_MV)
        if rng.random() < gain_control:
            (millivolts,) = through_max9814(Signal.of_millivolts(millivolts, rate)).blocks()
        return np.asarray(millivolts + np.float32(NOISE_MV) * self._white())

    def _excerpt(self, recordings: Sequence[Samples], speed: float) -> Samples:
        parts: list[Samples] = []
        rng = self._rng
        while sum(map(len, parts)) < self._length:
            recording = recordings[int(rng.integers(len(recordings)))]
            step = speed * RATE / self._rate
            first = rng.integers(max(1, len(recording) - round(self._length * step / 2)))
            places = np.arange(first, len(recording), step)[: self._length]
            parts += [
                recording[places.astype(np.int32)],
                np.zeros(round(self._rate / 5), np.float32),
            ]
        return _normalised(np.concatenate(parts)[: self._length])

    def _white(self) -> Samples:
        return self._rng.standard_normal(self._length, np.float32)

    def _noise(self) -> Samples:
        """Of any colour, with an RMS of 1."""
        noise = self._low_passed(self._white(), 2 ** self._rng.uniform(6, 12), 1)
        return np.asarray(noise / noise.std())

    def _low_passed(self, sound: Samples, hz: float, order: int) -> Samples:
        return np.asarray(
            sosfilt(butter(order, hz, fs=self._rate, output="sos"), sound), np.float32
        )


def _normalised(sound: Samples) -> Samples:
    return np.asarray(sound / max(np.abs(sound).max(), 1e-9), np.float32)
