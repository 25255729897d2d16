"""The tables of what has happened."""

import math
from dataclasses import replace

from relxl.plant.columns import Bounds, Column, Holds, Table
from relxl.plant.tables.shared_columns import (
    A_COUNT,
    A_DATE,
    COMPONENT,
    EXPOSURE,
    FAILURES,
    TYPE,
    listed,
)
from relxl.plant.units import YEARS

HISTORY = Table(
    "History",
    "Failures by period, one row for each type and period. Gives field rates and their drift.",
    (
        replace(TYPE, help="The type, from Types.", refers_to="types"),
        Column(
            "Period end",
            Holds.DATE,
            "The last day of the period.",
            A_DATE,
            required=True,
            aliases=listed("End of period, Konec období, Periodenende, Конец периода"),
            loose_aliases=listed("Period, Quarter, Month, Year, Date, Období, Datum, Zeitraum, Период, Дата"),
            is_end=True,
        ),
        replace(EXPOSURE, help=f"{EXPOSURE.help} Blank: from Installed and the length of the period."),
        replace(
            FAILURES,
            required=True,
            loose_aliases=(*FAILURES.loose_aliases, *listed("Demand, Usage, Consumption, Issues, Quantity, Qty")),
        ),
        Column(
            "Period start",
            Holds.DATE,
            "The first day of the period. Blank: the day after the period before it.",
            A_DATE,
            aliases=listed("Start of period, Začátek období, Periodenbeginn, Начало периода"),
            edition=2,
        ),
    ),
    aliases=listed("Failure history, Historie, Historie poruch, История"),
    key_width=2,
)

# After Type it has a column for each period, so it is not among the tables whose columns are declared.
USAGE = Table(
    "Usage",
    "The units used of each type, with a column for each period. A blank is none. Gives the History.",
    (replace(TYPE, help="The type, from Types.", refers_to="types"),),
    aliases=listed("Demand, Consumption, Spotřeba, Verbrauch, Расход"),
)

ISSUE, RETURN, NO_DEMAND = "issue", "return", "no demand"

LOG = Table(
    "Log",
    "One row for each failure, or each issue from the store. Gives the History.",
    (
        replace(TYPE, help="The type, from Types.", refers_to="types"),
        Column(
            "Date",
            Holds.DATE,
            "The day of the failure or the issue.",
            A_DATE,
            required=True,
            aliases=listed(
                "Posting date, Pstng date, BUDAT, Transaction date, TRANSDATE, Issue date, Date issued, Date of issue, "
                "Failure date, Date of failure, Failed on, Movement date, Datum, Buchungsdatum, Datum výdeje, Datum "
                "poruchy, Datum účtování, Ausfalldatum, Дата, Дата проводки, Дата отказа, "
                "Buch.dat., Notification date, Notif. date, Meldungsdatum, Datum hlášení"
            ),
            loose_aliases=listed(
                "Actual date, Document date, Doc date, Entry date, Malfunction start, Reported date, Belegdatum, Day, "
                "When, Timestamp, Malfunct. start, Störungsbeginn"
            ),
        ),
        Column(
            "Quantity",
            Holds.COUNT,
            "How many units. A return has the other sign. Blank: 1.",
            "a whole number",
            bounds=Bounds(low=-math.inf),
            aliases=listed(
                "Qty, Quantity issued, Qty issued, Issued quantity, Issued qty, Issue qty, Quantity used, Qty used, "
                "Transaction quantity, Menge, Množství, Počet kusů, Количество, Кол-во"
            ),
            loose_aliases=listed(
                "Qty in unit of entry, Quantity in unit of entry, Qty in UnE, Quantity in UnE, ERFMG, Issued, Used, "
                "Out, Qty out, Units, Pieces, Count, Failures, Počet, Anzahl, Menge in ErfassME, Menge in EME, "
                "Abgang, Výdej"
            ),
        ),
        replace(
            COMPONENT,
            help="The unit that failed, from Components.",
            required=False,
            refers_to="components",
            loose_aliases=tuple(alias for alias in COMPONENT.loose_aliases if alias not in ("ID", "Name")),
        ),
        Column(
            "Movement",
            Holds.TEXT,
            "issue, return or no demand, or your store's movement type. Blank: the sign of Quantity tells.",
            choices=(ISSUE, RETURN, NO_DEMAND),
            aliases=listed(
                "Movement type, MvT, Mvt type, Move type, BWART, Transaction type, Trans type, TRANSTYPE, Issue type, "
                "Bewegungsart, BwA, Druh pohybu, Typ pohybu, Pohyb, Вид движения"
            ),
            loose_aliases=listed("Transaction, Direction, In/Out, Debit/Credit, Debit/Credit ind., D/C"),
        ),
    ),
    aliases=listed(
        "Movements, Goods movements, Issues, Issue log, Failure log, Failures, Transactions, Pohyby, Bewegungen"
    ),
)

LIVES = Table(
    "Lives",
    "The ages at which units failed, and the ages of those that still work. Gives each type's Weibull law.",
    (
        replace(TYPE, help="The type, from Types.", refers_to="types"),
        Column(
            "Age",
            Holds.DURATION,
            "The unit's age when it failed, or when it was last seen working.",
            "a time that is 0 or more, such as 12 years",
            unit=YEARS,
            required=True,
            aliases=listed("Age at failure, Time to failure, Lifetime, Stáří, Alter, Возраст"),
            loose_aliases=listed("Time, Life, Duration, Hours [h], Operating hours [h], Years [years]"),
        ),
        Column(
            "Failed",
            Holds.ANSWER,
            "yes: it failed at that age. no: it still worked.",
            "yes or no",
            choices=("yes", "no"),
            aliases=listed("Event, F/S, F or S, Has failed, Ausgefallen"),
            loose_aliases=listed("Failure, Status, State, Porucha"),
            opposites=listed("Censored, Suspended, Survived"),
            answers=(
                listed("F, failed, failure, porucha, Ausfall, ausgefallen, отказ"),
                listed("S, C, suspended, suspension, censored, running, working, survived, in service, v provozu"),
            ),
        ),
        Column(
            "Entry age",
            Holds.DURATION,
            "The unit's age when the records began. Blank: new.",
            "a time that is 0 or more, such as 5 years",
            unit=YEARS,
            aliases=listed("Age at entry, Entry time"),
            loose_aliases=listed("Entry"),
        ),
        Column(
            "Count",
            Holds.COUNT,
            "How many units the row stands for. Blank: 1.",
            A_COUNT,
            loose_aliases=listed("Quantity, Qty, Number, Units, Počet, Anzahl"),
        ),
    ),
    aliases=listed("Life data, Lifetimes"),
)

DECISIONS = Table(
    "Decisions",
    "What you have decided about an action. It is shown beside the action from the next refresh on.",
    (
        Column("Action id", Holds.NAME, "The id of the action, from Actions.", required=True),
        Column("Status", Holds.TEXT, "done, deferred or declined.", choices=("done", "deferred", "declined")),
        Column("Note", Holds.TEXT, "Why, or the order number."),
        Column("Until", Holds.DATE, "A deferred action is not done before this day.", A_DATE, edition=3),
        Column("Ordered", Holds.COUNT, "Units of a done purchase that the tables do not show.", A_COUNT, edition=3),
    ),
    aliases=listed("Rozhodnutí, Entscheidungen, Решения"),
)
