"""The `scale` key: names, notes, key signatures and spellings."""

import mido
import pytest

from pitchgen.errors import SpecError
from pitchgen.firmware.sizing import make_plan
from pitchgen.spec.scales import KIND_NAMES, name_of, pitch_class, read_scale

RANGE = "range: {low: Eb3, high: G6}\n"
TONICS = [letter + sign for letter in "CDEFGAB" for sign in ("", "#", "b")]


@pytest.mark.parametrize(
    ("name", "notes", "signature"),
    [
        ("C major", "C D E F G A B", "C"),
        ("F# minor", "F# G# A B C# D E", "F#m"),
        ("A minor pentatonic", "A C D E G", "Am"),
        ("Gb major pentatonic", "Gb Ab Bb Db Eb", "Gb"),
        ("E blues", "E G A Bb B D", "Em"),
        ("G major blues", "G A Bb B D E", "G"),
        ("D harmonic minor", "D E F G A Bb C#", "Dm"),
        ("A melodic minor", "A B C D E F# G#", "Am"),
        ("D dorian", "D E F G A B C", "C"),
        ("E phrygian", "E F G A B C D", "C"),
        ("F lydian", "F G A B C D E", "C"),
        ("A mixolydian", "A B C# D E F# G", "D"),
        ("B locrian", "B C D E F G A", "C"),
        ("C whole tone", "C D E F# G# Bb", None),
        ("D# major", "Eb F G Ab Bb C D", "Eb"),
        ("[D, Eb, F#]", "D Eb F#", None),
    ],
)
def test_a_scales_name_gives_its_notes_and_signature(name, notes, signature):
    scale = read_scale(name)
    assert (" ".join(scale.note_names), scale.key_signature) == (notes, signature)


def test_the_mask_counts_from_c(read):
    assert read_scale("C major").mask == 0b1010_1011_0101
    default = read_scale(read(RANGE).scale)
    assert (default.mask, default.key_signature) == (0xFFF, None)


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_every_scale_has_a_midi_signature_and_no_double_accidental(kind):
    for tonic in TONICS:
        scale = read_scale(f"{tonic} {kind}")
        assert read_scale(scale.value) == scale
        mido.MetaMessage("key_signature", key=scale.key_signature or "C")
        for transpose in range(-1, 12):
            spelling = scale.spelling(transpose)
            assert list(map(pitch_class, spelling)) == list(range(12))
            assert max(len(name_of(note)) for note in spelling) <= 2


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *((it, "F# minor") for it in ("F# minor", "f#m", "F♯ Minor", "F sharp minor", "F#min")),
        *((it, "F# minor") for it in ("f-sharp-minor", "F# natural minor", "F# aeolian mode")),
        *((it, "Bb major") for it in ("Bb", "bb major", "B♭ maj", "B flat", "BbM", "Bb_major")),
        *((it, "B blues") for it in ("B blues", "Bblues", "b blues scale", "“B minor blues”")),
        *((it, "A minor pentatonic") for it in ("Am pentatonic", "a pentatonic minor")),
        ("D minor (harmonic)", "D harmonic minor"),
        ("Bb blues", "Bb blues"),
        *((it, "chromatic") for it in ("Chromatic", "off", "none", "C chromatic")),
        *((it, ("C", "Eb", "F#")) for it in ("[C, Eb, F#]", "c eb f#", "C, E flat, F♯, C")),
        *((it, ("C", "Eb", "F#")) for it in ("[C4, Eb4, F#4]", "['C', \"Eb\", F#]")),
        ("A B", ("A", "B")),
        ("[C]", ("C",)),
    ],
)
def test_each_spelling_of_a_scale_gives_its_usual_name(read, typed, meant):
    assert read(f"{RANGE}scale: {typed}  # the song's key").scale == meant
    assert read(RANGE, f"scale={typed}").scale == meant


@pytest.mark.parametrize(
    ("typed", "fix"),
    [
        ("C majr", "Did you mean C major?"),
        ("Bb mixolidian", "Did you mean Bb mixolydian?"),
        ("cromatic", "Did you mean chromatic?"),
        ("dorian", "Begin with its first note, from A to G, as in C dorian."),
        ("H minor", "from A to G"),
        ("A pentatonic", "Write A major pentatonic or A minor pentatonic."),
        ("C hijaz", "or list the notes."),
        ("[C, D, H]", "'H' is not a note name."),
        ("C D H", "'H' is not a note name."),
        ("[60, 62]", "'60' is not a note name."),
        ("[]", "lists no notes."),
        ("", "has no value."),
        ("F # minor", "Write F# minor"),
        ("{key: C}", "Write chromatic, a scale such as"),
    ],
)
def test_a_wrong_scale_is_refused_with_the_fix(faults, typed, fix):
    (line,) = faults(f"{RANGE}scale: {typed}")
    assert line.startswith("horn.yaml:2: scale: ") and fix in line


@pytest.mark.parametrize(
    ("name", "transpose", "written"),
    [
        ("E major", 0, "E F# G# A B C# D#"),
        ("Ab major", 2, "Bb C D Eb F G A"),
        ("C major", 9, "A B C# D E F# G#"),
        ("E major", 2, "F# G# A# B C# D# E#"),
        ("B major", 2, "Db Eb F Gb Ab Bb C"),  # rather than seven sharps
        ("C# major", 12, "C# D# E# F# G# A# B#"),
        ("G# harmonic minor", 0, "G# A# B C# D# E G"),  # the staff has no double sharp
        ("chromatic", 2, "C C# D Eb E F F# G Ab A Bb B"),
    ],
)
def test_a_transposed_part_is_spelt_in_its_own_key(name, transpose, written):
    assert set(written.split()) <= set(map(name_of, read_scale(name).spelling(transpose)))


def test_check_explains_the_scale(read):
    facts = dict(make_plan(read(RANGE, "scale=e blues", "midi.pitch_bend=on")).facts)
    assert facts["Scale"].startswith("E blues: E G A Bb B D") and "pitch_bend" in facts["Scale"]


def test_a_scale_must_have_a_note_in_the_range(read):
    with pytest.raises(SpecError, match=r"horn\.yaml:2: scale: has no note from C4 to D4"):
        make_plan(read("range: {low: C4, high: D4}\nscale: [G, A]"))
