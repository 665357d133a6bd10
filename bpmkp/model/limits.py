"""The largest inputs that are accepted. Past them comes a refusal, not a crash."""

MAX_ITEMS = 10_000_000
MAX_COPIES = 10_000_000  # counting only the copies that could be packed
MAX_KNAPSACKS = 100_000
MAX_TOTAL = 2**53  # up to here, float64 and int64 sums are both exact
MAX_DIGITS = 400  # on either side of the decimal point; every float64 is within it

MAX_FILE_BYTES = 2**27
MAX_VALUES = 20_000_000  # numbers, cells or lines in one file; each takes up to 100 bytes
MAX_COLUMNS = 2**14  # as in a spreadsheet
MAX_NESTING = 32  # of JSON lists and objects
MAX_UNZIPPED_BYTES = 2**30  # of a workbook; a million rows of five columns take a quarter of it
MAX_ZIP_RATIO = 100  # real sheets shrink to about a tenth
