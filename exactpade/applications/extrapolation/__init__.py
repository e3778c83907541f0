"""Limits of sequences."""
