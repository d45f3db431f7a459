"""Hearing what a real board's ADC hears: `record` and `doctor --board`."""
