"""The condition of a fit's linear system, and the sensitivity of its values to its data."""
