"""Users' formulas and numbers as exact trees: parse, trace, evaluate, expand."""
