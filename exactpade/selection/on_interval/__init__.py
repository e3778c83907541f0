"""`approximate` for a function on an interval: its samples, the search, and the proof of the error."""
