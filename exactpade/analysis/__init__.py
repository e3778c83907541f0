"""What can be said of a result: verification, proofs, error bounds and spurious poles."""
