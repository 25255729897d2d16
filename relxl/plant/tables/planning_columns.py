"""The columns of Types that only the plan needs."""

from dataclasses import replace

from relxl.plant.columns import Column, Holds
from relxl.plant.tables.shared_columns import A_COUNT, A_PRICE, PLATFORM, ZERO_TO_ONE, listed
from relxl.plant.units import DAYS, MONTHS

_COLUMNS = (
    Column(
        "On order",
        Holds.COUNT,
        "Units that are ordered and have not come yet. Blank: none.",
        A_COUNT,
        aliases=listed(
            "Qty on order, Quantity on order, On-order stock, Open order quantity, Open PO quantity, Open PO qty, Due "
            "in, Objednáno, Bestellt, Bestellbestand, Offene Bestellmenge, Заказано, В заказе"
        ),
    ),
    Column(
        "In repair",
        Holds.COUNT,
        "Failed units that will come back repaired. Blank: none.",
        A_COUNT,
        aliases=listed("Qty in repair, Under repair, At repair, Out for repair, V opravě, In Reparatur, В ремонте"),
    ),
    Column(
        "Order time",
        Holds.DURATION,
        "From an order until the new unit is on the shelf. Blank: the Repair time.",
        "a time that is 0 or more, such as 90 d",
        unit=DAYS,
        aliases=listed(
            "Order lead time, Purchase lead time, Purchasing lead time, Procurement time, Procurement lead time, "
            "Objednací lhůta, Doba pořízení, Beschaffungszeit, Bestellzeit, Срок закупки"
        ),
        loose_aliases=listed("Lead time, Delivery time, Dodací lhůta, Lieferzeit, Срок поставки"),
    ),
    Column(
        "Scrap share",
        Holds.FRACTION,
        "The share of failed units that are beyond repair. Blank: none.",
        "a share from 0 to 1, such as 20%",
        bounds=ZERO_TO_ONE,
        aliases=listed(
            "Scrap rate, Condemnation rate, BER rate, Podíl neopravitelných, Verschrottungsquote, Schrottanteil, "
            "Доля списания, Доля неремонтопригодных"
        ),
    ),
    Column(
        "Duty",
        Holds.FRACTION,
        "The share of the time that the units run. Rates are per running hour. Blank: always.",
        "a share from 0 to 1, such as 25%",
        bounds=ZERO_TO_ONE,
        aliases=listed(
            "Duty cycle, Duty factor, Annual operating hours [h/year], Annual running hours [h/year], Daily operating "
            "hours [h/day], Weekly operating hours [h/week], Časové využití, Roční provozní hodiny [h/year], "
            "Einschaltdauer, Jahresbetriebsstunden [h/year], Коэффициент использования, Годовая наработка [h/year]"
        ),
        aliases_with_unit=listed(
            "Operating hours [h], Running hours [h], Run hours [h], Hours [h], Operating days [days], Operating time, "
            "Running time, Run time, Provozní hodiny [h], Doba provozu, Betriebsstunden [h], Betriebszeit, Laufzeit, "
            "Часы работы [h], Наработка [h]"
        ),
        is_share_of_time=True,
    ),
    Column(
        "Critical",
        Holds.ANSWER,
        "no: a failed unit can wait for its repair, so no spare is held for that. Blank: yes.",
        "yes or no",
        choices=("yes", "no"),
        aliases=listed("Is critical, Critical part, Critical spare, Kritický, Kritický díl, Kritisch, Критичный"),
        opposites=listed("Non-critical"),
        answers=(listed("critical"), listed("non-critical, not critical")),
    ),
    Column(
        "Downtime cost",
        Holds.MONEY,
        "What it costs per day while a failed unit waits for a spare.",
        "an amount, 0 or more",
        aliases=listed(
            "Cost of downtime, Outage cost, Daily downtime cost, Hourly downtime cost [per h], Náklady prostoje, "
            "Stillstandskosten, Ausfallkosten, Стоимость простоя"
        ),
        per=DAYS,
    ),
    Column(
        "Used price",
        Holds.MONEY,
        "The price of one unit once production has ended. Blank: three times the Unit cost, as a guess.",
        A_PRICE,
        aliases=listed("Second-hand price, Refurbished price, Broker price, Cena použitého, Gebrauchtpreis, Цена б/у"),
    ),
    Column(
        "Used available",
        Holds.COUNT,
        "How many used units can be had. Blank: enough.",
        A_COUNT,
        aliases=listed(
            "Used units available, Second-hand available, Dostupné použité, Gebraucht verfügbar, Доступно б/у"
        ),
    ),
    Column(
        "Successor",
        Holds.NAME,
        "The type that takes over when this one is replaced.",
        aliases=listed(
            "Successor type, Replacement type, Replacement part, Superseded by, Follow-up material, Nástupce, "
            "Nachfolger, Nachfolgematerial, Преемник"
        ),
    ),
    Column(
        "Migration cost",
        Holds.MONEY,
        "The whole cost of replacing the type. Blank: Installed × the Unit cost of a Successor that is on sale.",
        "an amount, 0 or more",
        aliases=listed(
            "Retrofit cost, Upgrade cost, Náklady migrace, Migrationskosten, Umrüstkosten, Стоимость миграции, "
            "Стоимость модернизации"
        ),
    ),
    Column(
        "Migration time",
        Holds.DURATION,
        "From the decision to replace the type until it can be done. Blank: none.",
        "a time that is 0 or more, such as 18 months",
        unit=MONTHS,
        aliases=listed(
            "Migration lead time, Retrofit time, Doba migrace, Migrationsdauer, Срок миграции, Срок модернизации"
        ),
    ),
)
PLANNING_COLUMNS = tuple(replace(column, edition=2) for column in _COLUMNS)

_OF_PLATFORMS = (
    PLATFORM,
    Column(
        "Drop-in",
        Holds.ANSWER,
        "yes: its Successor fits in its place and it in the Successor's, so their spares are one pool. Blank: no.",
        "yes or no",
        choices=("yes", "no"),
        aliases=listed(
            "Drop-in replacement, Drop-in successor, Interchangeable, Form fit function, Zaměnitelný, Přímá náhrada, "
            "Austauschkompatibel, Взаимозаменяемый, Прямая замена"
        ),
        answers=(listed("drop-in, interchangeable, form fit function"), listed("not drop-in, not interchangeable")),
    ),
    Column(
        "Repairable",
        Holds.ANSWER,
        "no: every failed unit is thrown away, as with a Scrap share of 100%. Blank: yes.",
        "yes or no",
        choices=("yes", "no"),
        aliases=listed("Reparable, Is repairable, Rotable, Opravitelný, Reparierbar, Reparaturfähig, Ремонтопригодный"),
        opposites=listed("Non-repairable, Not repairable, Throwaway, Neopravitelný, Неремонтопригодный"),
        answers=(listed("repairable, rotable"), listed("non-repairable, not repairable, throwaway, consumable")),
    ),
)
PLATFORM_COLUMNS = tuple(replace(column, edition=3) for column in _OF_PLATFORMS)
