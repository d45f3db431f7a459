"""Trains the shipped models, chooses among them, and keeps a worse one from being shipped."""
