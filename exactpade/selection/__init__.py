"""Constructions that choose their own nodes and degree."""
