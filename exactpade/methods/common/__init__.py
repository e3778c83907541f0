"""What every construction shares: running a fit, and judging what it attained."""
