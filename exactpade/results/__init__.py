"""What users get back, its report, and the one way in for other packages."""
