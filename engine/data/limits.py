"""How large a data file may be. docs/data.md states these."""

from engine.errors import InputError
from engine.language import marked, tr

LARGEST_FILE = 150_000_000
LARGEST_UNPACKED = 500_000_000
MOST_FILES = 200
MOST_ROWS = 1_048_576  # as in Excel
MOST_COLUMNS = 16_384
MOST_CELLS = 15_000_000
MOST_PERIODS = 20_000
MOST_AREAS, MOST_LEVELS, MOST_YEARS = 50_000, 8, 60
MOST_FITTED = 200  # areas, each with a fit of its own
LARGEST_VALUE = 1e12


def check_size(rows: int, columns: int, cells: int) -> None:
    for count, most, what in [
        (rows, MOST_ROWS, marked("It has more than the limit of {most:,} rows.")),
        (columns, MOST_COLUMNS, marked("It has more than the limit of {most:,} columns.")),
        (cells, MOST_CELLS, marked("It has more than the limit of {most:,} cells.")),
    ]:
        if count > most:
            remedy = tr(
                "Export only the disease and the places that you need, or copy the table to a new "
                "file."
            )
            raise InputError(f"{tr(what, most=most)} {remedy}")
