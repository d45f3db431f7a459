"""Fits a spec to a player's own recordings."""
