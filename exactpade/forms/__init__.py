"""Ways of writing a function, each in the elements of one backend."""
