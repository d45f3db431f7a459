"""MIDI messages: parsing them, pairing them into notes, and General MIDI's sounds."""
