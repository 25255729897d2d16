"""How many spares a type needs, and how long they last."""

from datetime import date
from typing import Annotated, Any

import numpy as np

import relxl
from relxl.arguments import Floats, Integers
from relxl.dates import Dates
from relxl.demand.estimation.rate import DEFAULT_DRIFT
from relxl_udfs.catalogue import Example, Takes, worksheet_function
from relxl_udfs.functions.common import AsOf, Rate

Installed = Annotated[Floats, Takes.NUMBER, "How many units of the type are in service."]
Period = Annotated[Floats, Takes.NUMBER, "The hours that the shelf must bridge, such as the repair time. A day is 24."]
Stock = Annotated[Floats, Takes.NUMBER, "How many spares are on the shelf."]
Risk = Annotated[Floats, Takes.NUMBER, "The accepted chance of running out, such as 5%."]
Failures = Annotated[Floats, Takes.NUMBER, "How many failures were seen during the exposure."]
Exposure = Annotated[Floats, Takes.NUMBER, "The running hours of all units together: 40 units for a year are 350400."]
Drift = Annotated[
    Floats, Takes.NUMBER, f"How far the true rate strays, as a share of it. Default: {DEFAULT_DRIFT:.0%}."
]

USUAL_DRIFT = np.array(DEFAULT_DRIFT)


@worksheet_function(Example(40, 2e-6, 8760, 0.05, gives=2), Example(50000, 2e-6, 87600, 0.01, gives=8978))
def Required_stock(installed: Installed, rate: Rate, period: Period, risk: Risk) -> Integers:
    """The least stock of spares that keeps the chance of running out in the period at or below the accepted risk."""
    return relxl.required_stock(installed, rate, period, risk)


@worksheet_function(Example(40, 2e-6, 8760, 3, gives=0.9942238020470687))
def Spare_P(installed: Installed, rate: Rate, period: Period, stock: Stock) -> Floats:
    """The probability that the stock covers every failure in the period."""
    return relxl.spare_p(installed, rate, period, stock)


@worksheet_function(
    Example(40, 2e-6, 8760, 3, gives=0.00577619795293132), Example(10, 1e-6, 1000, 8, gives=2.7310427259116946e-24)
)
def Spare_risk(installed: Installed, rate: Rate, period: Period, stock: Stock) -> Floats:
    """The probability that more units fail in the period than there are spares."""
    return relxl.spare_risk(installed, rate, period, stock)


@worksheet_function(Example(40, 2e-6, 8760, 3, gives=0.965761012858506))
def Fill_rate(installed: Installed, rate: Rate, period: Period, stock: Stock) -> Floats:
    """The share of failures that find a spare at once, if each spare that is used is made good after the period."""
    return relxl.fill_rate(installed, rate, period, stock)


@worksheet_function(Example(40, 2e-6, 8760, 1, gives=0.19698819441330678))
def Backorders(installed: Installed, rate: Rate, period: Period, stock: Stock) -> Floats:
    """The expected number of failures in the period that find no spare."""
    return relxl.backorders(installed, rate, period, stock)


@worksheet_function(Example(40, 2e-6, 3, 0.05, gives=17078.979959372886))
def Replacement_time(installed: Installed, rate: Rate, stock: Stock, risk: Risk) -> Floats:
    """The hours until the chance of having run out reaches the accepted risk, if nothing can be bought or repaired.

    Where nothing fails the time is infinite, which shows as #NUM!.
    """
    return relxl.replacement_time(installed, rate, stock, risk)


@worksheet_function(
    Example(7, 3504000, gives=1.997716894977169e-06), Example(7, 3504000, 0.9, gives=3.359279241309377e-06)
)
def Failure_rate(
    failures: Failures,
    exposure: Exposure,
    confidence: Annotated[Floats | None, Takes.NUMBER, "Such as 90%, for an upper bound. Default: no bound."] = None,
) -> Floats:
    """The failure rate per hour from field data, or its upper bound at a confidence.

    With no failures the estimate counts half a failure, because a rate of 0 would ask for no spares at all.
    """
    return relxl.failure_rate(failures, exposure, confidence)


@worksheet_function(Example(date(2027, 1, 1), date(2024, 12, 31), date(2031, 12, 31), gives="II"), reads_dates=True)
def Life_stage(
    as_of: AsOf,
    production_end: Annotated[Dates | None, Takes.DATE, "From this day the type cannot be bought."] = None,
    support_end: Annotated[Dates | None, Takes.DATE, "From this day the type cannot be repaired either."] = None,
) -> Any:
    """The stage of a type's life: I while it can be bought, II while it can only be repaired, III when the shelf is
    all there is."""
    return relxl.life_stage(as_of, production_end, support_end)


@worksheet_function(Example(40, 7, 3504000, 87600, 0.05, 0.3, gives=16))
def Prudent_stock(
    installed: Installed,
    failures: Failures,
    exposure: Exposure,
    period: Period,
    risk: Risk,
    drift: Drift = USUAL_DRIFT,
) -> Integers:
    """The required stock when the failure rate is only estimated from field data, and may drift."""
    return relxl.prudent_stock(installed, failures, exposure, period, risk, drift)
