"""The largest inputs that are accepted. Past them comes a refusal, not a crash."""

MAX_ITEMS = 10_000_000
MAX_COPIES = 10_000_000  # counting only the copies that could be packed
MAX_KNAPSACKS = 100_000  # under counts, types of knapsack
MAX_RESOURCES = 256
MAX_GROUPINGS = 32  # in `classes`
MAX_LABELS = 1_000_000  # in all groupings of `classes`
MAX_CONDITIONS = 1_000_000
MAX_TERMS = 5_000_000  # in all conditions; each takes about 200 bytes
MAX_MATRIX_CELLS = 10_000_000  # in a matrix of profits or weights
MAX_ALLOWED_CELLS = 250_000_000  # items times knapsacks under `allowed`, at one byte each
MAX_LISTED = 10_000_000  # entries in all lists of `allowed`, of `conflicts` or of `together`
MAX_CONFLICTING = 20_000  # items in any conflict; a bit for each pair of them takes 50 MB
MAX_TOTAL = 2**53  # up to here, float64 and int64 sums are both exact
MAX_DIGITS = 400  # on either side of the decimal point; every float64 is within it

MAX_FILE_BYTES = 2**27
MAX_VALUES = 20_000_000  # numbers, cells or lines in one file; each takes up to 100 bytes
MAX_COLUMNS = 2**14  # as in a spreadsheet
MAX_NESTING = 32  # of JSON lists and objects
MAX_UNZIPPED_BYTES = 2**30  # of a workbook; a million rows of five columns take a quarter of it
MAX_ZIP_RATIO = 100  # real sheets shrink to about a tenth
