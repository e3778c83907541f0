"""The validated, immutable statement of what is to be approximated."""
