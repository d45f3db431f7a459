"""Where the shipped models fall short. The tests keep the bounds that the music needs.

Each must fail, so a model that mends one also shortens this list. docs/performance.md has the
causes, under Limits.
"""

import pytest

SLIDES = ["51-12-0.3"] + [
    f"{note}-{slide}" for note in (51, 55, 62) for slide in ("-5-0.25", "-4-0.27", "4-0.27")
]

# By the start of a test's name: its cases, and what they give.
SHORTFALLS = {
    "test_players_that_no_model_has_met": {
        "alto-sax-fuga_m10/sax-f1-0.94": "0.93: quick, soft repeats are lost",
        "voice-pjs-f1-0.55": "0.546",
        "guitar-guitarset-f1-0.84": "0.80: notes under a ringing one are lost",
    },
    "test_speech_is_seldom_a_clarinet": {"5": "10 notes"},
    "test_clarinet_soundfonts_are_never_slow": {"True": "80 ms at the 95th percentile"},
    "test_recorded_notes_come_in_time": {"trumpet-vonk/trumpet-0.92-50": "55 ms"},
    "test_other_rendered_notes": {"alto-sax": "the top three notes start an octave low"},
    "test_rendered_phrases": {"clarinet-musescore-0.97": "0.968"},
    "test_every_option_at_once_leaves_time": {"harmonica": "99%", "guitar-drop-d": "95%"},
    "test_so_is_a_real_one": dict.fromkeys(["58-0.16", "58-0.2"], "up to half are lost"),
    "test_a_distant_talker": {"-22-3": "a vowel is sent"},
    "test_a_singers_vibrato": dict.fromkeys(["-0.25-0.8-5.5", "0-0.9-5"], "a crest is sent"),
    "test_a_first_crest": dict.fromkeys(["50-0-0.9-5", "69-0-0.9-5"], "so is the next trough"),
    "test_a_portamento": dict.fromkeys(SLIDES, "keys on the way are sent"),
    "test_an_arpeggio_with_no_string_damped": {"notes2": "the fourth note is lost"},
    "test_notes_that_overlap_in_a_live_room": {"3-trombone-46": "0.896"},
    "test_the_ends_of_the_range": {"bass": "a B0 35 cents sharp starts on C1"},
    "test_a_fading_fundamental": {"clarinet": "the octave that is left is sent"},
    "test_a_bright_tone_that_aliases": {"": "one of twelve is sent"},
    "test_a_long_slurred_run": dict.fromkeys(
        ["violin-0.075-0.02", "violin-0.1-0.03", "violin-0.13-0.045"], "0.79 to 0.87"
    ),
    "test_soft_high_notes": {"piano-38--20": "the first soft note is lost"},
    "test_after_a_few_notes": {"-1-clarinet": "one note is sent twice"},
}


def pytest_itemcollected(item):
    name, _, case = item.name.removesuffix("]").partition("[")
    for start, cases in SHORTFALLS.items():
        if name.startswith(start) and case in cases:
            item.add_marker(
                pytest.mark.xfail(reason=cases[case], raises=AssertionError, strict=True)
            )
