"""Plans the snapping of pitches to the spec's scale."""

from dataclasses import dataclass

from pitchgen.errors import SpecError
from pitchgen.notes import note_name
from pitchgen.planning.component import Component
from pitchgen.spec.model import Spec
from pitchgen.spec.scales import read_scale

_HALF_SEMITONES = 256  # MIDI's notes


@dataclass(frozen=True, kw_only=True)
class ScalePlan(Component):
    names: tuple[str, ...]
    nearest_notes: tuple[int, ...]  # for each half semitone; none if the scale is chromatic


def plan_scale(spec: Spec) -> ScalePlan:
    """Raises SpecError if the scale leaves nothing of the range."""
    scale = read_scale(spec.scale)
    low, high = spec.range.low, spec.range.high
    allowed = [note for note in range(1, 140) if scale.allows(note)]
    playable = [note for note in allowed if low <= note <= high]
    if not playable and not scale.chromatic:
        message = (
            f"has no note from {note_name(low)} to {note_name(high)}. "
            "Widen the range, or choose another scale."
        )
        raise SpecError([spec.problem("scale", message)])

    def nearest(pitch: float) -> int:
        # A pitch within the range must not be snapped out of it, and so be lost.
        notes = playable if low <= round(pitch) <= high else allowed
        return min(notes, key=lambda note: abs(note - pitch))

    table: tuple[int, ...] = ()
    fact = "chromatic"
    if not scale.chromatic:
        table = (0, *(nearest(half / 2 + 0.25) for half in range(1, _HALF_SEMITONES)))
        title = f"{scale.value}: " if isinstance(scale.value, str) else ""
        fact = f"{title}{' '.join(scale.note_names)} in every octave; a pitch goes to the nearest"
        if spec.midi.pitch_bend:
            fact += ", and midi.pitch_bend bends it back to what was played"
    return ScalePlan(
        table_bytes=len(table),
        code={"scale": bool(table)},
        facts=(("Scale", fact),),
        names=scale.note_names,
        nearest_notes=table,
    )
