"""Plans the parts and the scenes: the tables of midi/parts/score.h, and what they cost."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pitchgen.errors import Problem, SpecError
from pitchgen.midi.sounds import program_name
from pitchgen.notes import note_name
from pitchgen.planning.harmony import needs_key, tones
from pitchgen.spec.model import Spec
from pitchgen.spec.scales import Scale, read_scale
from pitchgen.spec.sections.ensemble import Accompanist, Scene
from pitchgen.spec.syntax import spelt
from pitchgen.system.text import either

# How long each kind of part outlasts the line's note. A chord bridges a tongued gap.
_LINGERS_S = {"follower": 0, "chord": 0.06, "drone": 3.0}
_DRUMS = 10  # General MIDI's channel for them


@dataclass(frozen=True)
class Role:
    """What a part plays, on whichever channel."""

    kind: Literal["follower", "chord", "drone"]  # a follower plays a note for each of the line's
    program: int  # 0 for none
    fixed_velocity: int  # 0 takes a share of the line's
    share_q7: int
    tones: tuple[tuple[int, ...], ...]  # for each note from C; see harmony.tones
    words: str = field(compare=False)


@dataclass(frozen=True)
class ScenePlan:
    """A scene, with all that it leaves the same filled in."""

    name: str
    program: int  # the line's; 0 for none
    transpose: int
    roles: dict[int, Role] = field(hash=False)  # by channel


@dataclass(frozen=True)
class Voice:
    """A channel that has a part in some scene."""

    channel: int
    program: int  # the first that it has; 0 for none
    follows: bool  # in some scene


@dataclass(frozen=True)
class Ensemble:
    scenes: tuple[ScenePlan, ...]  # a spec without any has one

    @property
    def roles(self) -> list[Role]:
        return list(dict.fromkeys(role for it in self.scenes for role in it.roles.values()))

    @property
    def voices(self) -> list[Voice]:
        by_channel: dict[int, list[Role]] = {}
        for scene in self.scenes:
            for channel, role in scene.roles.items():
                by_channel.setdefault(channel, []).append(role)
        return [
            Voice(channel, roles[0].program, any(it.kind == "follower" for it in roles))
            for channel, roles in by_channel.items()
        ]

    @property
    def most_tones(self) -> int:
        return max((len(row) for role in self.roles for row in role.tones), default=0)

    @property
    def lingers_s(self) -> float:
        """How long the parts may sound on after the player stops."""
        return max((_LINGERS_S[role.kind] for role in self.roles), default=0)

    @staticmethod
    def readings_after(kind: str, hop_s: float) -> int:
        return round(_LINGERS_S[kind] / hop_s)

    def first_programs(self, line: int) -> dict[int, int]:
        """Those sent at power-up, by channel."""
        programs = {line: self.scenes[0].program} | {it.channel: it.program for it in self.voices}
        return {channel: program for channel, program in programs.items() if program}

    def facts(self) -> Iterator[tuple[str, str]]:
        first = self.scenes[0]
        for channel, role in first.roles.items():
            yield f"Channel {channel}", role.words
        for number, scene in enumerate(self.scenes if len(self.scenes) > 1 else (), 1):
            line = [program_name(scene.program)] if scene.program else []
            line += [f"{scene.transpose:+d} semitones"] if scene.transpose else []
            parts = [f"channel {channel}, {it.words}" for channel, it in scene.roles.items()]
            if parts and scene.roles == first.roles:
                parts = ["the parts above"]
            yield f"Scene {number}", f"{scene.name}: " + "; ".join(line + (parts or ["no parts"]))


def plan_ensemble(spec: Spec) -> Ensemble:
    """Raises SpecError for a clash of channels, or a part that cannot be played."""
    problems: list[Problem] = []
    stages = []
    if not spec.scenes or all(it.accompaniment != "same" for it in spec.scenes):
        _roles(spec, Scene(), "", problems)  # judged even if no scene plays it
    for number, scene in enumerate(spec.scenes or (Scene(),), 1):
        stages.append(
            ScenePlan(
                scene.name or f"scene {number}",
                (spec.midi.program or 0) if scene.program == "same" else scene.program,
                spec.midi.transpose if scene.transpose == "same" else scene.transpose,
                _roles(spec, scene, f"scenes.{number}.", problems),
            )
        )
    if problems:
        raise SpecError(dict.fromkeys(problems))
    return Ensemble(tuple(stages))


def _roles(spec: Spec, scene: Scene, prefix: str, problems: list[Problem]) -> dict[int, Role]:
    own = scene.accompaniment != "same"
    parts = spec.accompaniment if scene.accompaniment == "same" else scene.accompaniment
    taken = {spec.midi.channel, _DRUMS, *(it.channel for it in parts)}
    free = [channel for channel in range(1, 17) if channel not in taken]
    owners = {spec.midi.channel: "the player's own line, midi.channel"}
    roles = {}
    for number, part in enumerate(parts, 1):
        place = f"{prefix if own else ''}accompaniment.{number}"
        channel = free.pop(0) if part.channel == "auto" else part.channel
        if channel in owners:
            message = (
                f"channel {channel} is taken by {owners[channel]}. Give each part its own, such as "
                f"{either(free[:2])}, or leave the key out."
            )
            problems.append(spec.problem(f"{place}.channel", message))
        owners.setdefault(channel, f"part {number}")
        name = spec.scale if part.key == "scale" else part.key
        if scene.key != "same" and (part.key == "scale" or not own):
            name = scene.key
        key = read_scale(name)
        problems += [spec.problem(f"{place}.{at}", why) for at, why in _faults(part, key)]
        roles[channel] = _role(part, key)
    return roles


def _faults(part: Accompanist, key: Scale) -> Iterator[tuple[str, str]]:
    if part.drone and (part.steps or part.chord != "none"):
        yield "drone", "does not move with the line. Give steps or chord a part of its own."
    elif needs_key(part) and key.chromatic:
        at, fixed = ("steps", "transpose") if part.steps else ("chord", "a shape such as [0, 4, 7]")
        yield at, f"counts in a key, and has none. Add one, as in `key: D major`, or use {fixed}."
    elif any(not 0 < note + part.transpose < 128 for note in part.drone):
        yield "transpose", "takes the drone beyond MIDI's notes. Name the notes that should sound."


def _role(part: Accompanist, key: Scale) -> Role:
    rows = (tones(part, key, note) for note in range(12))
    percent = int(part.velocity.rstrip("%")) if isinstance(part.velocity, str) else 0
    return Role(
        kind="drone" if part.drone else "follower" if part.chord == "none" else "chord",
        program=part.program or 0,
        fixed_velocity=part.velocity if isinstance(part.velocity, int) else 0,
        share_q7=min(round(128 * percent / 100), 255),
        tones=tuple(tuple(it for it in row if abs(it) < 128) for row in rows),
        words=", ".join(_words(part, key)),
    )


def _words(part: Accompanist, key: Scale) -> Sequence[str]:
    said = {
        f"a drone on {' '.join(map(note_name, part.drone))}": part.drone,
        f"chord {spelt(part.chord)}": part.chord != "none",
        f"{part.steps:+d} steps": part.steps,
        f"in {spelt(key.value)}": needs_key(part),
        f"{part.transpose:+d} semitones": part.transpose,
    }
    sound = [program_name(part.program)] if part.program else []
    return sound + ([words for words, true in said.items() if true] or ["in unison"])
