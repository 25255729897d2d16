"""An invented platform that must be replaced in U1, where one card fails a year and no more are to be had."""

from datetime import date

from tests.planning.plants import OBSOLETE, analysed, card

TWO_UNITS = {
    "platforms": [{"Platform": "PLC", "Migration cost": 40_000, "Migration time [months]": 6}],
    "fleets": [{"Type": "Card", "Plant unit": unit, "Installed": units} for unit, units in (("U1", 20), ("U2", 0))],
    "outages": [{"Date": date(year, 3, 1)} for year in (2028, 2029, 2030)],
}


def two_units(*other_types, **tables):
    """Six spares keep a Risk of 0.5% until the first outage, but not until the second."""
    scarce = card(Platform="PLC", Installed=None, Stock=6, Used_available=0, Risk=0.005) | OBSOLETE
    return analysed([scarce, *other_types], {"Discount rate": 0.1}, **TWO_UNITS | tables)
