"""Mistakes in the wiring that the simulated board can stage, as the harness's arguments."""

FAULTS: dict[str, dict[str, float | str]] = {
    "no-aref": {"aref_ohms": "inf"},  # a fault only where input.reference is external
    "open-pin": {"source_ohms": "inf"},
    "low-bias": {"offset_mv": -1000},
    "high-bias": {"offset_mv": 1700},
    "hum": {"hum_mv": 40},  # the peak of 50 Hz; its third harmonic has half of that
    "noise": {"noise_mv": 30},
}
