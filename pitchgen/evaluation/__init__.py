"""Holds the notes that were sent against those that were played: scores and reports."""
