"""Proven limits and expansions of a formula at either end of the real line."""
