"""The columns that stand in more than one table."""

from relxl.plant.columns import Bounds, Column, Holds
from relxl.plant.units import DAYS, HOURS, MONTHS, PER_HOUR, YEARS


def listed(names: str) -> tuple[str, ...]:
    return tuple(names.split(", "))


ABOVE_ZERO = Bounds(strict=True)
ZERO_TO_ONE = Bounds(high=1)
INSIDE_ZERO_TO_ONE = Bounds(high=1, strict=True)

A_COUNT = "a whole number, 0 or more"
A_PRICE = "a price, 0 or more"
A_DATE = "a date such as 2031-12-31"

TYPE = Column(
    "Type",
    Holds.NAME,
    "The part number or name of the type. Each type has one row.",
    required=True,
    aliases=listed(
        "Part number, Part no, P/N, Type name, Type number, Component type, Model number, Material "
        "number, Article number, Item number, Typ, Typové označení, Číslo dílu, Katalogové číslo, "
        "Objednací číslo, Teilenummer, Artikelnummer, Materialnummer, Тип, Артикул, Номер детали"
    ),
    loose_aliases=listed(
        "Part, Model, Order number, Material, Item, Article, SKU, Díl, Označení, Modell, Модель, Item code, Item no, "
        "Item ID, Item ref, Item ref no, ITEMNUM, Material no, Material code, MATNR, Part code, Part ID, Article no, "
        "Product code, Stock code, Spare part, NSN, Číslo materiálu, Kód položky, Artikel, Artikel-Nr, Material-Nr, "
        "Sachnummer, Материал, Код материала, Номенклатурный номер, Row labels, Zeilenbeschriftungen, "
        "Popisky řádků"
    ),
)
FAILURE_RATE = Column(
    "Failure rate",
    Holds.RATE,
    "How often one unit fails. Used in preference to MTBF and to field data.",
    "a rate that is 0 or more, such as 2e-6 per hour",
    unit=PER_HOUR,
    bare_unit=PER_HOUR,
    aliases=listed(
        "λ, Lambda, Rate of failure, AFR [%/year], Annual failure rate [%/year], Annualized failure rate "
        "[%/year], Annualised failure rate [%/year], FIT [FIT], FIT rate [FIT], FPMH [per 1e6 h], "
        "Intenzita poruch, Poruchovost, Ausfallrate, Интенсивность отказов"
    ),
    loose_aliases=listed("Rate"),
)
MTBF = Column(
    "MTBF",
    Holds.DURATION,
    "Mean time between failures of one unit. Used where Failure rate is blank.",
    "a time above 0 such as 250000 h, or give Failure rate instead",
    unit=HOURS,
    bare_unit=HOURS,
    bounds=ABOVE_ZERO,
    aliases=listed(
        "MTTF, Mean time between failures, Mean time to failure, Střední doba mezi poruchami, Střední "
        "doba do poruchy, Наработка на отказ, Средняя наработка на отказ"
    ),
)
FAILURES = Column(
    "Failures",
    Holds.COUNT,
    "Failures seen in the field during the Exposure.",
    A_COUNT,
    aliases=listed(
        "Number of failures, No of failures, Failure count, Observed failures, Poruchy, Počet poruch, "
        "Ausfälle, Anzahl Ausfälle, Отказы, Число отказов, Количество отказов"
    ),
    loose_aliases=listed("Failed, Faults"),
)
EXPOSURE = Column(
    "Exposure",
    Holds.DURATION,
    "Running time in which the Failures were counted, added up over all units: 40 units for a year are 350400 h.",
    "a time that is 0 or more, such as 350400 h",
    unit=HOURS,
    bare_unit=HOURS,
    aliases=listed(
        "Unit hours [h], Unit days [days], Unit years [years], Total operating time, Expozice, Celková "
        "doba provozu, Суммарная наработка"
    ),
    loose_aliases=listed(
        "Operating time, Operating hours [h], Doba provozu, Provozní hodiny [h], Betriebszeit, "
        "Betriebsstunden [h], Наработка"
    ),
)
REPAIR_TIME = Column(
    "Repair time",
    Holds.DURATION,
    "From a failure until a repaired or new unit is back on the shelf. Blank: the Repair time in Settings.",
    "a time that is 0 or more, such as 30 d",
    unit=DAYS,
    aliases=listed(
        "Lead time, Turnaround, Turnaround time, Repair turnaround, TAT, Resupply time, Delivery time, "
        "Doba opravy, Dodací lhůta, Dodací doba, Reparaturzeit, Reparaturdauer, Lieferzeit, "
        "Planlieferzeit [days], Wiederbeschaffungszeit, Время ремонта, Срок ремонта, Срок поставки"
    ),
    export_aliases=listed(
        "Del. time, Deliv. time, Planned delivery time [days], Planned deliv. time [days], Pl. deliv. time [days], "
        "PLIFZ [days], Replenishment time, Replenishment lead time, Repair lead time, Plánovaná dodací lhůta"
    ),
)
RISK = Column(
    "Risk",
    Holds.FRACTION,
    "The accepted chance of running out of spares. Blank: the Risk in Settings.",
    "a probability above 0 and below 1, such as 5%",
    bounds=INSIDE_ZERO_TO_ONE,
    aliases=listed("Accepted risk, Acceptable risk, Stock-out risk, Riziko, Přijatelné riziko, Risiko, Риск"),
)
SHAPE = Column(
    "Shape",
    Holds.NUMBER,
    "Weibull shape, for a part that ages: above 1 it wears out, and 2 is the Rayleigh law. Needs Scale.",
    "a number above 0, such as 2.5",
    bounds=ABOVE_ZERO,
    aliases=listed("Weibull shape, Shape parameter, Weibull beta, Parametr tvaru, Formparameter, Параметр формы"),
    loose_aliases=listed("Tvar"),
)
SCALE = Column(
    "Scale",
    Holds.DURATION,
    "Weibull scale: the age by which 63% of the units have failed. Needs Shape.",
    "a time above 0, such as 90000 h",
    unit=HOURS,
    bare_unit=HOURS,
    bounds=ABOVE_ZERO,
    aliases=listed(
        "Weibull scale, Scale parameter, Weibull eta, Characteristic life, η, Parametr měřítka, "
        "Charakteristische Lebensdauer, Параметр масштаба"
    ),
    loose_aliases=listed("Měřítko"),
)
LIFE_MIN = Column(
    "Life min",
    Holds.DURATION,
    "The shortest service life expected of a unit.",
    "a time such as 15 years",
    unit=YEARS,
    aliases=listed("Min life, Minimum life, Životnost min, Minimální životnost, Lebensdauer min, Срок службы мин"),
)
LIFE_MAX = Column(
    "Life max",
    Holds.DURATION,
    "The longest service life expected of a unit.",
    "a time such as 20 years",
    unit=YEARS,
    aliases=listed("Max life, Maximum life, Životnost max, Maximální životnost, Lebensdauer max, Срок службы макс"),
)
RESTORE_TIME = Column(
    "Restore time",
    Holds.DURATION,
    "From a failure until the position works again, with a spare at hand. Gives the unavailability.",
    "a time that is 0 or more, such as 8 h",
    unit=HOURS,
    aliases=listed(
        "MTTR, Time to restore, Mean time to restore, Doba obnovy, Wiederherstellungszeit, Время восстановления"
    ),
)
RANDOM_RATE = Column(
    "Random rate",
    Holds.RATE,
    "Failures that have nothing to do with age, on top of a Weibull law.",
    "a rate that is 0 or more, such as 2e-6 per hour",
    unit=PER_HOUR,
    bare_unit=PER_HOUR,
    aliases=listed(
        "Random failure rate, Intenzita náhodných poruch, Zufallsausfallrate, Интенсивность случайных отказов"
    ),
    edition=2,
)
TEST_INTERVAL = Column(
    "Test interval",
    Holds.DURATION,
    "The time between the tests that find a hidden failure. Blank: the Outage interval.",
    "a time above 0, such as 3 months",
    unit=MONTHS,
    bounds=ABOVE_ZERO,
    aliases=listed(
        "Proof test interval, Test period, PTI, Interval zkoušek, Zkušební interval, Prüfintervall, Testintervall, "
        "Интервал проверок, Периодичность проверок"
    ),
    edition=2,
)
REPAIRED_ON_LINE = Column(
    "Repaired on line",
    Holds.ANSWER,
    "yes: a failure is noticed at once, and mended within the Restore time while the plant runs.",
    "yes or no",
    choices=("yes", "no"),
    aliases=listed("On line repair, Repairable on line, Oprava za provozu, Reparatur im Betrieb, Ремонт без останова"),
    edition=2,
)
Q_LIMIT = Column(
    "Q limit",
    Holds.FRACTION,
    "The highest accepted chance that this node fails between outages. Blank: the Q limit in Settings.",
    "a probability above 0 and below 1, such as 0.001",
    bounds=INSIDE_ZERO_TO_ONE,
    aliases=listed("Max Q, Q max, Limit Q, Mez Q, Q Grenzwert, Предел Q"),
)
COMPONENT = Column(
    "Component",
    Holds.NAME,
    "The position or serial number of one installed unit.",
    required=True,
    aliases=listed("Component ID, Component name, Komponenta, Komponente, Компонент"),
    loose_aliases=listed(
        "Tag, KKS, Position, Serial number, Serial no, S/N, ID, Name, Pozice, Výrobní číslo, Sériové "
        "číslo, Seriennummer, Позиция, Серийный номер, Equipment, Equipment number, EQUNR, Asset, Asset number, "
        "ASSETNUM, Tag number, Tag no, Functional location, Technischer Platz, Technické místo"
    ),
)
PLATFORM = Column(
    "Platform",
    Holds.NAME,
    "The product line whose types are replaced together. Blank: the type is replaced by itself.",
    aliases=listed("Platform name, System platform, Platforma, Plattform, Платформа"),
)
PLANT_UNIT = Column(
    "Plant unit",
    Holds.NAME,
    "The generating unit, which has outages of its own.",
    aliases=listed(
        "Generating unit, Power unit, Station unit, Výrobní blok, Blok elektrárny, Kraftwerksblock, Энергоблок"
    ),
    export_aliases=listed("Plant section, BEBER, Betriebsbereich"),
    loose_aliases=listed("Unit, Unit no, Unit number, Block, Blok, Блок"),
)
