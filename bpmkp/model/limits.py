"""The largest inputs that are accepted. Past them comes a refusal, not a crash."""

MAX_ITEMS = 10_000_000
MAX_COPIES = 10_000_000  # counting only the copies that could be packed
MAX_KNAPSACKS = 100_000
MAX_TOTAL = 2**53  # up to here, float64 and int64 sums are both exact
MAX_DIGITS = 400  # on either side of the decimal point; every float64 is within it
