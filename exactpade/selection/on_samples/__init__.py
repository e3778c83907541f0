"""`approximate` for a table of samples: how far to follow them, and what to say of the residual."""
