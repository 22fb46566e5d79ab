"""Tables as engineers type them. `grids` gives the cells, `headings` finds the tables, and `table` reads them."""

from .grids import is_workbook
from .table import read

__all__ = ["is_workbook", "read"]
