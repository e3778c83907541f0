"""The alternative solvers, among which `method=` and `digits=` choose."""
