"""The constructions: each turns a Problem into a function."""
