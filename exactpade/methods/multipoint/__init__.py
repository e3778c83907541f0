"""Series at several points and at infinity: rational Hermite interpolation."""
