"""What the network is told about a candidate. tracker/features.h is rendered from this.

Each feature is a byte. Model files name them, so a name keeps its meaning for good.
"""

FEATURES = {
    # The candidate.
    "rough": "its aperiodicity",
    "lead": "how much more it explains than its runner-up, or for the runner-up how much less",
    "rival": "it is the runner-up, and not the best",
    "height": "how high it is",
    "room_below": "how far it is over the range's lowest note, and so might be a harmonic",
    "sharp": "over its key, in the player's tuning",
    "flat": "under it",
    "mean_sharp": "the same for its mean over a cycle of vibrato",
    "mean_flat": "and under it",
    "risen": "how far it has climbed from its last 30 ms",
    "fallen": "or sunk",
    "climbing": "how fast it is climbing now",
    "sinking": "or sinking",
    "jitter": "how much it has moved from hop to hop",
    "age": "how long it has been followed, slides included",
    "dwell": "how long it has kept to this key",
    "support": "how clearly it was heard in the last 15 ms",
    "standing": "how much of the last 50 ms it was the best for",
    "undertone": "how much a lower pitch has been the best",
    "paired": "the runner-up is a harmonic of the best",
    "other_clear": "how clear the other of the two is",
    # The sound.
    "loudness": "over the gate",
    "swell": "the level over its last 30 ms",
    "jump": "the level over its last few hops",
    "punch": "the steepest such jump of late: a pluck has one, and a vowel has not",
    "rise": "the level over its last valley",
    "dip": "how deep that valley was",
    "since_dip": "and how long ago",
    "decay": "the level under the held note's peak",
    "quiet": "the level under the last notes'",
    "bright": "the treble's share of the sound",
    "bright_rise": "the treble over its last valley",
    "bright_dip": "how deep that valley was",
    "roughness": "how unpitched the last 30 ms were",
    "burst": "the most that it has lately been over its usual",
    "damped": "the last steady pitch is being taken out, or lately was",
    "since_gate": "how newly the gate opened",
    "chatter": "how unpitched the last seconds of sound were",
    "wander": "and how their pitch slid, as speech does",
    # The last note sent.
    "sounding": "it is still on",
    "released": "how lately it ended",
    "youth": "how lately it began",
    "same": "the candidate is that note again",
    "return": "or the one before it",
    "near": "or how near it is, within a third",
    "harmonic": "or one of its harmonics",
    "octave": "or an octave from it",
    "shared": "or a period that it shares with a note that rings over it",
    "below": "how far under it the candidate is",
    "vibrato": "how widely the player's pitch swings",
    "held_support": "how much of the last 30 ms that note was the best for",
    "held_lead": "how well it usually beat its own harmonics",
    "held_attack": "how far the level had risen when it began: a note played, or a slip",
}

# What the firmware calls those whose name in a model file is not the usual term.
_CONSTANTS = {
    "rough": "aperiodicity",
    "lead": "margin",
    "rival": "runner_up",
    "room_below": "above_lowest",
    "support": "salience",
    "standing": "slow_salience",
    "punch": "steepest_jump",
    "roughness": "mean_aperiodicity",
    "damped": "cancelling",
    "chatter": "long_aperiodicity",
    "held_support": "held_salience",
    "held_lead": "held_margin",
}
CONSTANTS = {_CONSTANTS.get(name, name): meaning for name, meaning in FEATURES.items()}

# Models of version 1 may name these, which are no longer worked out. In place of each stands a
# middling value, plus so much of each feature that says nearly the same.
RETIRED: dict[str, tuple[int, dict[str, float]]] = {
    "usual_lead": (0, {"lead": 1}),
    "other_beyond": (0, {}),
    "bright_jump": (0, {"jump": 1}),
    "legato": (64, {"sounding": 1}),
    "detached": (160, {"sounding": -1}),
    "usual_dip": (96, {}),
    "usual_search": (80, {}),
    "usual_leap": (96, {}),
    "usual_aim": (112, {}),
    "usual_clarity": (176, {}),
    "leap": (128, {"same": -1, "near": -0.5}),
}
