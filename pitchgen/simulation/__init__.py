"""Runs the firmware without a board: on a simulated chip, or built for this computer."""
