"""Ways to play a sound into the streaming detector."""

import re
from dataclasses import replace

import numpy as np
from rig import RATE, plan_for, play, silence

from pitchgen.simulation.frontend.signal import NORMAL_MV, Signal, signal_codes
from pitchgen.simulation.host import host_program, run_host
from pitchgen.simulation.run import signal_for

REST_S = 0.25
TUNED = re.compile(r"response|tracker\.(?!model).*")


def hosted_run(sound, preset, overrides=None, mic=None):
    """On the host twin, which is far quicker than the simulator. The sound starts after 1 s."""
    plan = plan_for(preset, overrides or {})
    signal = signal_for(Signal.of_samples(sound, RATE, NORMAL_MV, 0), mic=mic)
    codes = signal_codes(signal, plan, lead_s=1, tail_s=0.4)
    # The tracker's other keys are tunables, so one program serves them all.
    compiled = {k: v for k, v in (overrides or {}).items() if not TUNED.fullmatch(k)}
    plain = plan_for(preset, compiled)
    return run_host(plan, codes, plan.tunables, program=host_program(plain))


def hosted_notes(sound, preset, overrides=None, mic=None):
    notes = hosted_run(sound, preset, overrides, mic).notes
    return [replace(it, start_s=it.start_s - 1, end_s=it.end_s - 1) for it in notes]


def hosted(sound, preset, overrides=None, mic=None):
    return [it.midi for it in hosted_notes(sound, preset, overrides, mic)]


def heard(clips, preset, overrides=(), **options):
    """Plays the clips in turn on the AVR image, and gives the pitches that each one sent."""
    takes = [np.concatenate([clip, silence(REST_S)]) for clip in clips]
    run = play(np.concatenate(takes), preset, overrides, tail_s=0.05, **options)
    assert not run.left_on
    ends = np.cumsum([len(take) / RATE for take in takes])
    pitches = [[] for _ in takes]
    for note in run.notes:
        pitches[np.searchsorted(ends, note.start_s)].append(note.midi)
    return pitches
