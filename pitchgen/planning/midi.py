"""Plans the MIDI output: the line, the parts, the scenes and the footswitches that work them."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass

from pitchgen.errors import SpecError
from pitchgen.midi.stream import CONTROL_CHANGE, PROGRAM_CHANGE
from pitchgen.notes import note_name
from pitchgen.planning.component import Component
from pitchgen.planning.ensemble import Ensemble, plan_ensemble
from pitchgen.planning.signal import level_of
from pitchgen.planning.ui_layout import plan_panel, plan_title
from pitchgen.spec.model import Spec
from pitchgen.system.text import quoted

_CONTROLLERS = {"off": 0, "breath": 2, "expression": 11}

_FULL_VELOCITY_MV = 800  # at its peak
# A note is sent early in its attack, when a string is already at its loudest and these are not.
_SWELLING = ("blown", "bowed", "sung")


@dataclass(frozen=True, kw_only=True)
class MidiPlan(Component):
    fixed_velocity: int
    full_velocity_level: int
    swells: bool
    repeats_setup: bool
    expression_controller: int
    ensemble: Ensemble
    bend_channels: tuple[int, ...]
    labels: tuple[str, ...]  # for the banner, of one width: each scene's, and then the mute's
    foot_signature: int  # tells this wiring's memory of its footswitches from any other
    opening: bytes  # the programs and bend ranges, for a build that never runs performer::start

    @property
    def transpose(self) -> int:
        """The line's at power-up."""
        return self.ensemble.scenes[0].transpose


def plan_midi(spec: Spec) -> MidiPlan:
    midi, ensemble = spec.midi, plan_ensemble(spec)
    _check_transposes(spec)
    voices, first = ensemble.voices, ensemble.scenes[0]
    low, high = (note_name(note + first.transpose) for note in (spec.range.low, spec.range.high))
    facts = [("MIDI", f"{low} to {high} on channel {midi.channel}, {midi.baud} baud")]
    facts += ensemble.facts()
    if switches := spec.controls.footswitches:
        facts.append(("Footswitches", ", ".join(f"{action} on {pin}" for pin, action in switches)))
    labels = _labels(spec, ensemble)
    extras = _playing_along(spec, ensemble, labels)
    if voices or switches or spec.scenes:
        cost = f"about {extras.flash_bytes} bytes of flash and {extras.ram_bytes} of RAM"
        facts.append(("Playing along", f"{cost}, in the totals below"))
    expresses = midi.expression != "off"
    shaped = midi.pitch_bend or expresses
    programs = [it.program for it in ensemble.scenes] + [it.program for it in ensemble.roles]
    repeats_setup = midi.repeat_bend_range and (midi.pitch_bend or any(programs))
    bend_channels = (midi.channel, *(it.channel for it in voices if it.follows))
    return MidiPlan(
        folders=("midi", *["midi/parts"] * bool(voices), *["ui/foot"] * bool(switches)),
        table_bytes=extras.table_bytes,
        buffer_bytes=extras.buffer_bytes,
        code={
            "velocity": midi.velocity == "dynamic",
            "velocity that swells": midi.velocity == "dynamic" and spec.excitation in _SWELLING,
            "bends": midi.pitch_bend,
            "expression": expresses,
            "bends or expression": shaped,
            "legato": midi.legato,
            "repeated set-up": repeats_setup,
            "repeated bend range": repeats_setup and midi.pitch_bend,
            **extras.code,
        },
        work={"bends or expression: second": shaped, "parts: second": bool(voices)},
        repeats_setup=repeats_setup,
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


def _playing_along(spec: Spec, ensemble: Ensemble, labels: tuple[str, ...]) -> Component:
    """What the parts, the scenes and the footswitches take."""
    midi, actions = spec.midi, _actions(spec)
    voices, scenes, tones = len(ensemble.voices), len(ensemble.scenes), ensemble.most_tones
    roles = len(ensemble.roles) * (4 + 12 * tones) + voices * (3 + scenes)
    shapes = 2 * midi.pitch_bend + (midi.expression != "off") + (scenes > 1)
    return Component(
        table_bytes=roles + 2 * scenes * (scenes > 1) + sum(map(len, labels)),
        buffer_bytes=voices * (1 + max(tones, 2 * midi.legato) + shapes),
        code={
            "parts": voices > 0,
            "several parts": voices > 1,
            "chords": tones > 1,
            "parts with bends": voices > 0 and midi.pitch_bend,
            "parts with expression": voices > 0 and midi.expression != "off",
            "parts with legato": voices > 0 and midi.legato,
            "parts with scenes": voices > 0 and scenes > 1 and "next-scene" in actions,
            "parts with hold": voices > 0 and "hold" in actions,
            "scenes": scenes > 1,
            "footswitches": bool(actions),
            "footswitch": len(spec.controls.footswitches),
            "muting": not actions.isdisjoint(("mute", "tune")),
            "labels on the banner": bool(labels),
            **{f"{action} footswitch": 1 for action in actions},
        },
    )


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
