"""The laws and ages of a type's units to the chance of each number of failures.

`laws` says how long one unit lasts, `stints` follows each position from one failure to the next, `totals` adds the
positions up, `away` counts the units that are not yet back, and `fleet` is what callers use.
Times are calendar hours from today.
"""

from relxl.demand.ageing.away import Absence
from relxl.demand.ageing.fleet import Fleet, Outlook
from relxl.demand.ageing.laws import Laws

__all__ = ["Absence", "Fleet", "Laws", "Outlook"]
