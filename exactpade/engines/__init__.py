"""Runs a recipe in a fixed arithmetic, or to proven digits."""
