"""Arithmetics: the interface, and one file for each implementation."""
