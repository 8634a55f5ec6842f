"""Quality control. It flags values and never removes them.

A table's `flags` column holds, for each row, entries such as `hs:range`, separated by spaces.
"""

from ._all_checks import flag_suspect
from ._flags import without_flagged
from ._ranges import flag_out_of_range

__all__ = ["flag_out_of_range", "flag_suspect", "without_flagged"]
