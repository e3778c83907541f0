"""Barycentric interpolants, with fitted or chosen weights."""
