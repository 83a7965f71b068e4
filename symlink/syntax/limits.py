"""Every limit on input. Each lies well above real use, and stops work that could not finish."""

MAX_LENGTH = 20_000  # characters in one piece of typed text
MAX_STORED_LENGTH = 2_000_000  # characters in one expression of a saved result
MAX_NESTING = 50  # brackets, powers and sums inside one another
MAX_LINES = 200  # equations and conditions in one problem
MAX_INDICES = 4
MAX_ORDER = 100  # distance between the terms of one equation
MAX_INDEX = 10_000  # size of a number in an index or a range
MAX_EXPONENT = 10_000
MAX_DERIVATIVE = 20
MAX_DIGITS = 4_000  # in one number; Python refuses to print more than 4,300
MAX_RADICAND_DIGITS = 500  # a root is simplified by factoring
MAX_FACTORIAL = 1_000  # size of a number given to a factorial, a binomial, a harmonic number, ...
MAX_SPECIAL = 100  # size of a number given to a function that expands, such as a Legendre polynomial
SAVED_ALLOWANCE = 25  # times the limits on digits, exponents and factorials, for a saved result
MAX_READING_SECONDS = 20
MAX_FILE_BYTES = 20_000_000
MAX_TABLE_SIZE = 10_000  # rows of a table
MAX_EXACT_SIZE = 1_000  # rows of a table of fractions
MAX_TABLE_DIGITS = 3 * 10**9  # cells times digits, where each cell costs as much as 250 digits more
MAX_PRECISION = 10_000  # digits of a cross-check
MAX_LINKS_PER_NODE = 1_000
