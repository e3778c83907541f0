"""The stated limits on input. Beyond them a refusal is quick."""

MAX_DEGREE = 2_000
MAX_TERMS = 10_000
MAX_NODES = 2_000_000
MAX_DIGITS = 100_000
MAX_FORMULA_LENGTH = 100_000
MAX_NESTING = 100
MAX_EXPONENT = 1_000_000  # of ten, in a number as written or as the result of an exact power
MAX_FILE_BYTES = 256 * 2**20
MAX_SYSTEM_BYTES = 4 * 2**30  # of one matrix at its working precision
