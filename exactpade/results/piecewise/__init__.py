"""Rational functions side by side on the real line."""
