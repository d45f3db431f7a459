"""Plans the MIDI output: the line, the parts, the scenes and the footswitches that work them."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass

from pitchgen.errors import SpecError
from pitchgen.midi.stream import CONTROL_CHANGE, PROGRAM_CHANGE
from pitchgen.notes import note_name
from pitchgen.planning.ensemble import Ensemble, plan_ensemble
from pitchgen.planning.part import Part
from pitchgen.planning.signal import level_of
from pitchgen.planning.ui_layout import plan_panel, plan_title
from pitchgen.reading.text import quoted
from pitchgen.spec.model import Spec

_CONTROLLERS = {"off": 0, "breath": 2, "expression": 11}

_FULL_VELOCITY_MV = 800  # at its peak
# A note is sent early in its attack, when a string is already at its loudest and these are not.
_SWELLING = ("blown", "bowed", "sung")


@dataclass(frozen=True, kw_only=True)
class MidiPart(Part):
    fixed_velocity: int
    full_velocity_level: int
    swells: bool
    expression_controller: int
    ensemble: Ensemble
    bend_channels: tuple[int, ...]
    labels: tuple[str, ...]  # for the banner, of one width: each scene's, and then the mute's
    foot_signature: int  # tells this wiring's memory of its footswitches from any other
    opening: bytes  # the programs and bend ranges, for a build that never runs performer::start

    @property
    def has_setup(self) -> bool:
        """Whether any channel is ever sent a program or a bend range."""
        scenes, roles = self.ensemble.scenes, self.ensemble.roles
        return (
            bool(self.opening)
            or any(it.program for it in scenes)
            or any(it.program for it in roles)
        )

    @property
    def transpose(self) -> int:
        """The line's at power-up."""
        return self.ensemble.scenes[0].transpose


def plan_midi(spec: Spec) -> MidiPart:
    midi, ensemble = spec.midi, plan_ensemble(spec)
    _check_transposes(spec)
    voices, first = ensemble.voices, ensemble.scenes[0]
    low, high = (note_name(note + first.transpose) for note in (spec.range.low, spec.range.high))
    facts = [("MIDI", f"{low} to {high} on channel {midi.channel}, {midi.baud} baud")]
    facts += ensemble.facts()
    if switches := spec.controls.footswitches:
        facts.append(("Footswitches", ", ".join(f"{action} on {pin}" for pin, action in switches)))
    labels = _labels(spec, ensemble)
    extras = list(_extra_costs(spec, ensemble, labels))
    extra_ram, extra_flash = (sum(cost[at] for cost in extras) for at in (0, 1))
    if extras:
        cost = f"about {extra_flash} bytes of flash and {extra_ram} of RAM, in the totals below"
        facts.append(("Playing along", cost))
    shaped = midi.pitch_bend or midi.expression != "off"
    both = midi.pitch_bend and midi.expression != "off"
    bend_channels = (midi.channel, *(it.channel for it in voices if it.follows))
    return MidiPart(
        folders=("midi", *["midi/parts"] * bool(voices), *["ui/foot"] * bool(switches)),
        ram_bytes=(12 if shaped else 4) + extra_ram,
        stack_bytes=0,  # shallower than any detector
        flash_bytes=300 + 680 * shaped + 220 * both + extra_flash,
        cpu_load=(0.008 if shaped else 0.002) + (0.012 if shaped else 0.004) * bool(voices),
        facts=tuple(facts),
        warnings=tuple(_warnings(spec, ensemble)),
        fixed_velocity=0 if midi.velocity == "dynamic" else midi.velocity,
        full_velocity_level=level_of(_FULL_VELOCITY_MV),
        swells=spec.excitation in _SWELLING,
        expression_controller=_CONTROLLERS[midi.expression],
        ensemble=ensemble,
        bend_channels=bend_channels,
        labels=labels,
        foot_signature=zlib.crc32(repr(switches).encode()) % 0xFFFE + 1,
        opening=_opening(spec, ensemble, bend_channels),
    )


def _check_transposes(spec: Spec) -> None:
    named = {f"scenes.{n}.transpose": it.transpose for n, it in enumerate(spec.scenes, 1)}
    problems = []
    for key, semitones in ({"midi.transpose": spec.midi.transpose} | named).items():
        if isinstance(semitones, int):
            low, high = spec.range.low + semitones, spec.range.high + semitones
            if low < 0 or high > 127:
                message = (
                    f"{semitones:+d} would send notes {low} to {high}, and MIDI has 0 to 127. "
                    "Transpose less, or narrow the range."
                )
                problems.append(spec.problem(key, message))
    if problems:
        raise SpecError(problems)


def _actions(spec: Spec) -> set[str]:
    return {action for _, action in spec.controls.footswitches}


def _labels(spec: Spec, ensemble: Ensemble) -> tuple[str, ...]:
    """None, if the banner only ever shows the spec's name."""
    mutes = not _actions(spec).isdisjoint(("mute", "tune"))
    if spec.display.view == "none" or not (mutes or len(ensemble.scenes) > 1):
        return ()
    panel = plan_panel(spec.display)
    names = [it.name for it in ensemble.scenes] if spec.scenes else [spec.name]
    labels = [
        plan_title(spec.model_copy(update={"name": name}), panel) or f"SCENE {number}"
        for number, name in enumerate(names, 1)
    ]
    labels += ["MUTED"] * mutes
    return tuple(label.ljust(max(map(len, labels))) for label in labels)


def _extra_costs(
    spec: Spec, ensemble: Ensemble, labels: tuple[str, ...]
) -> Iterator[tuple[int, int]]:
    """Bytes of RAM and of flash, measured on the AVR image and rounded up."""
    midi, actions = spec.midi, _actions(spec)
    voices, scenes, tones = len(ensemble.voices), len(ensemble.scenes), ensemble.most_tones
    if voices:
        yield 21 + voices * (2 + max(tones, 2 * midi.legato)), 1160 + 30 * tones + 100 * midi.legato
        yield 0, len(ensemble.roles) * (4 + 12 * tones) + voices * (3 + scenes)
        if midi.pitch_bend:
            yield 2 + 2 * voices, 460
        if midi.expression != "off":
            yield 1 + voices, 250
    if scenes > 1:
        yield 1, 150 + 2 * scenes
    if actions:
        yield 10, 250 + 12 * len(spec.controls.footswitches)
        yield len(actions), 100 * len(actions)
    if labels:
        yield 1, 120 + sum(map(len, labels))


def _warnings(spec: Spec, ensemble: Ensemble) -> Iterator[str]:
    actions, scenes = _actions(spec), ensemble.scenes
    if len(scenes) > 1 and "next-scene" not in actions:
        yield (
            "Only the first scene will ever be on, as no footswitch has next-scene. "
            "Add one, as in `controls: {footswitches: {A1: next-scene}}`."
        )
    if len(scenes) == 1 and "next-scene" in actions:
        yield "The next-scene footswitch will do nothing. Add two or more `scenes`."
    if "hold" in actions and not ensemble.voices:
        yield "The hold footswitch will do nothing, as it holds the parts. Add an `accompaniment`."
    programs = {spec.midi.channel: {it.name: it.program for it in scenes}}
    for scene in scenes:
        for channel, role in scene.roles.items():
            programs.setdefault(channel, {})[scene.name] = role.program
    for channel, by_scene in programs.items():
        unset = [name for name, program in by_scene.items() if not program]
        if unset and (named := [name for name, program in by_scene.items() if program]):
            is_line = channel == spec.midi.channel
            yield (
                f"In scene {quoted(unset[0])}, {'the line' if is_line else f'channel {channel}'} "
                f"has no program, so it keeps the sound that scene {quoted(named[0])} gave it. "
                + ("Set midi.program." if is_line else "Give that part a program.")
            )


def _opening(spec: Spec, ensemble: Ensemble, bend_channels: tuple[int, ...]) -> bytes:
    data = []
    for channel, program in ensemble.first_programs(spec.midi.channel).items():
        data += [PROGRAM_CHANGE + channel - 1, program - 1]
    # Registered parameter 0, its value, and then no parameter.
    settings = ((101, 0), (100, 0), (6, spec.midi.bend_range), (38, 0), (101, 127), (100, 127))
    for channel in bend_channels if spec.midi.pitch_bend else ():
        data += [byte for it in settings for byte in (CONTROL_CHANGE + channel - 1, *it)]
    return bytes(data)
