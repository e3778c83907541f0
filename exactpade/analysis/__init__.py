"""Verification, proofs, conditioning, error bounds, spurious poles and studies."""
