"""What the parts play, on the host. Unless a test says otherwise, the spec is ensemble.yaml."""

import random

import pytest
from firmware.accompaniment.performer import (
    CROWDED,
    GLIDING,
    HOP_S,
    SLURRED,
    keys,
    note,
    perform,
    rest,
    sounding,
)

from pitchgen.midi.pairing import pair_notes
from pitchgen.midi.stream import CONTROL_CHANGE, PITCH_BEND, PROGRAM_CHANGE

D4, E4, FS4, G4, A4 = 62, 64, 66, 67, 69
DRONE = {38, 45}
END = rest(3.2)


def test_each_part_plays_its_notes_after_the_lines():
    sent = perform(note(FS4) + END)
    assert sounding(sent, 0.05) == {1: {66}, 2: {54}, 3: {62}, 4: {66, 69, 73}, 5: DRONE}
    ons = [it for it in sent if it.is_note_on]
    velocity = {it.channel: it.data[2] for it in ons}
    assert ons[0].channel == 1
    assert (velocity[2], velocity[4]) == (velocity[1], round(0.6 * velocity[1]))


def test_the_power_up_silences_each_channel_and_names_its_sound():
    sent = perform([])
    assert [it.channel for it in sent if it.data[1:2] == b"\x7b"] == [1, 2, 3, 4, 5]
    assert [it.data[1] + 1 for it in sent if it.kind == PROGRAM_CHANGE] == [72, 43, 69, 53, 20]


@pytest.mark.parametrize("gap_s", [0, 0.04])
def test_a_common_tone_is_held_and_a_doubling_is_struck_again(gap_s):
    sent = perform(note(D4) + rest(gap_s) + note(FS4) + rest(gap_s) + note(FS4) + END)
    assert sorted(it for it in keys(sent, 4) if it > 0) == [62, 66, 69, 73]
    assert keys(sent, 2) == [50, -50, 54, -54, 54, -54]


def test_a_drone_starts_with_the_first_note_and_outlasts_a_short_rest():
    sent = perform(rest(1) + note(D4) + rest(2.5) + note(E4) + END)
    drone = [it for it in pair_notes(sent, 0, line=1).accompaniment if it.channel == 5]
    assert [it.start_s for it in drone] == pytest.approx([1, 1], abs=0.02)
    assert [it.end_s for it in drone] == pytest.approx([6.7, 6.7], abs=0.02)


def test_a_scene_changes_only_what_it_names():
    sent = perform([step for _ in range(4) for step in (*note(D4), *rest(0.1), ("s",))])
    every, solo, low, again = (sounding(sent, 0.05 + 0.2 * n) for n in range(4))
    assert solo == {1: {D4}}
    assert low == {1: {50}, 2: {38}, 3: {47}, 4: {50, 54, 57}, 5: DRONE}
    assert again == every
    assert [it.data[1] + 1 for it in sent if it.data[0] == PROGRAM_CHANGE] == [72, 71, 72]


def test_a_change_of_key_takes_the_drone_along_but_one_of_octave_does_not():
    sent = perform([("t", 2), *note(D4), ("t", -12), *note(D4)])
    assert (sounding(sent, 0.09)[5], sounding(sent, 0.19)[5]) == ({40, 47}, DRONE)


def test_hold_keeps_the_parts_while_the_line_plays_on():
    sent = perform([*note(D4), ("h", 1), *rest(4), *note(G4), ("h", 0), *note(G4)[1:], *END])
    first, held, freed = (sounding(sent, at) for at in (0.09, 4.19, 4.28))
    assert held == first | {1: {G4}}
    assert freed == {1: {G4}, 2: {55}, 3: {E4}, 4: {67, 71, 74}, 5: DRONE}


def test_hold_in_a_rest_catches_the_next_note_and_ends_in_silence():
    sent = perform([("h", 1), *note(D4), *note(A4), *rest(1), ("h", 0), *END])
    assert sounding(sent, 1.1) == {2: {50}, 3: {59}, 4: {62, 66, 69}, 5: DRONE}
    assert keys(sent, 2) == [50, -50]


def test_a_mute_ends_even_what_is_held_and_the_note_comes_back_after_it():
    on = note(D4)[1:]
    sent = perform([*note(D4), ("h", 1), ("m", 1), *on, ("m", 0), *on], *CROWDED)
    assert sounding(sent, 0.15) == {}
    assert sounding(sent, 0.28) == sounding(sent, 0.09) != {}


def last(sent, kind, channel):
    return [it.data[1:] for it in sent if (it.kind, it.channel) == (kind, channel)][-1]


def test_followers_take_the_bends_and_the_expression_and_chords_do_not():
    sent = perform(note(D4) + note(D4, 60, GLIDING, cents=80, level=140)[1:], *CROWDED)
    for kind in (PITCH_BEND, CONTROL_CHANGE):
        assert last(sent, kind, 1) == last(sent, kind, 2) == last(sent, kind, 3)
    assert last(sent, PITCH_BEND, 1)[1] > 85 and last(sent, PITCH_BEND, 4) == bytes([0, 64])
    assert last(sent, CONTROL_CHANGE, 4) == bytes([2, 127])
    assert {it.channel for it in sent if it.data[1:] == bytes([6, 2])} == {1, 2, 3, 5}


def test_a_follower_is_legato_when_the_line_is():
    sent = perform(note(D4) + note(E4, flags=SLURRED) + END, *CROWDED)
    assert keys(sent, 2) == keys(sent, 1) == [D4, E4, -D4, -E4]


def anything(rng):
    midi = rng.choice([60, 62, 64, 67, rng.randint(51, 91)])
    flags = rng.choice([0, 0, SLURRED, GLIDING])
    return rng.choice(
        [
            *[note(midi, rng.choice([1, 2, 5, 20]), flags, rng.randint(-90, 90), midi + 60)] * 5,
            rest(rng.choice([HOP_S, 0.02, 0.1])),
            [("s",)],
            [("p", midi)],
            [("t", rng.randint(-48, 48))],
            *([(what, rng.random() < 0.4)] for what in "hmw"),
        ]
    )


@pytest.mark.parametrize("spec", [(), CROWDED], ids=["example", "crowded"])
@pytest.mark.parametrize("seed", range(10))
def test_no_note_sticks_whatever_changes_and_however_busy_the_wire(spec, seed):
    rng, script, rests_s = random.Random(seed), [], []
    for _ in range(12):
        script += [step for _ in range(rng.randint(1, 60)) for step in anything(rng)]
        script += [("h", 0), ("w", 0), *END]
        rests_s.append(HOP_S * sum(step[0] == "r" for step in script))
    sent = perform(script, *spec)
    played = pair_notes(sent, 0, line=1)
    assert (played.left_on, played.faults) == ((), ())
    assert len(played.accompaniment) > 50
    # A later note would end a stuck one, so each long rest must be silent by itself.
    notes = (*played.notes, *played.accompaniment)
    assert not [it for it in notes for at_s in rests_s if it.start_s < at_s - 0.01 < it.end_s]
