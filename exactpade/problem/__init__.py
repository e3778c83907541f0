"""Numbers, formulas and nodes, validated into one immutable Problem."""
