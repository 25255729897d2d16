"""The tables that describe systems: Components, Structure and Links."""

from dataclasses import replace

from relxl.plant.columns import Column, Holds, Table
from relxl.plant.tables.shared_columns import (
    A_COUNT,
    A_DATE,
    COMPONENT,
    FAILURE_RATE,
    LIFE_MAX,
    LIFE_MIN,
    MTBF,
    PLANT_UNIT,
    Q_LIMIT,
    RANDOM_RATE,
    REPAIRED_ON_LINE,
    RESTORE_TIME,
    SCALE,
    SHAPE,
    TEST_INTERVAL,
    TYPE,
    ZERO_TO_ONE,
    listed,
)

COMPONENTS = Table(
    "Components",
    "One row for each installed unit that a system depends on.",
    (
        COMPONENT,
        replace(TYPE, help="The unit's type, from Types.", required=False, refers_to="types"),
        Column(
            "In service",
            Holds.DATE,
            "The day this unit was put into service. Gives its age.",
            A_DATE,
            aliases=listed(
                "In service since, In service date, Commissioned, Installation date, Install date, V provozu od, "
                "Uvedení do provozu, Datum instalace, Inbetriebnahme, Ввод в эксплуатацию, Дата ввода"
            ),
            loose_aliases=listed("Installed, V provozu"),
        ),
        Column(
            "Probability",
            Holds.FRACTION,
            "A fixed chance of failure that does not grow with time. Used in preference to any rate.",
            "a probability from 0 to 1",
            bounds=ZERO_TO_ONE,
            aliases=listed(
                "Failure probability, Probability of failure, Pravděpodobnost, Pravděpodobnost poruchy, "
                "Wahrscheinlichkeit, Ausfallwahrscheinlichkeit, Вероятность, Вероятность отказа"
            ),
            loose_aliases=listed("Q, PFD"),
        ),
        Column(
            "CCF group",
            Holds.NAME,
            "Units with the same name here can fail from one common cause.",
            aliases=listed("CCF, Common cause group, Skupina CCF, CCF skupina, GVA Gruppe, Группа ООП"),
        ),
        Column(
            "Beta",
            Holds.FRACTION,
            "The share of the unit's failures that take down its whole CCF group.",
            "a share from 0 to 1, such as 10%",
            bounds=ZERO_TO_ONE,
            aliases=listed("β, Beta factor, Beta faktor, Бета"),
        ),
        *(
            replace(column, help=f"{column.help} Overrides the type's.")
            for column in (
                FAILURE_RATE,
                MTBF,
                SHAPE,
                SCALE,
                LIFE_MIN,
                LIFE_MAX,
                RESTORE_TIME,
                RANDOM_RATE,
                TEST_INTERVAL,
                REPAIRED_ON_LINE,
            )
        ),
        replace(PLANT_UNIT, help="The generating unit that it is in.", edition=3),
    ),
    aliases=listed("Komponenty, Komponenten, Компоненты"),
)

STRUCTURE = Table(
    "Structure",
    "How components make up systems. A node that feeds no other node is a system.",
    (
        Column(
            "Node",
            Holds.NAME,
            "A system or a part of one. A node may go on over several rows.",
            required=True,
            aliases=listed("Uzel, Knoten, Узел"),
            loose_aliases=listed("Block, System, Gate, Name, Blok, Система"),
        ),
        Column(
            "Kind",
            Holds.TEXT,
            "series (OR): all must work. parallel (AND): one must. k-of-n or 2oo3: k must work. atleast: fails when k "
            "fail. vote (TMR): a majority must work. standby: used in order. network: see Links. NOT and XOR.",
            choices=("series", "parallel", "k-of-n", "atleast", "vote", "standby", "network", "NOT", "XOR"),
            aliases=listed("Gate type, Logic, Druh, Logika, Art, Logik, Вид, Логика"),
            loose_aliases=listed("Type, Gate, Typ, Тип"),
        ),
        Column(
            "Inputs",
            Holds.NAMES,
            "Components or nodes, separated by commas, semicolons or line breaks.",
            aliases=listed("Input, Children, Vstupy, Eingänge, Входы"),
            loose_aliases=listed("Members, Components"),
        ),
        Column("k", Holds.COUNT, "For k-of-n, the inputs that must work; for atleast, those that must fail.", A_COUNT),
        Column(
            "Dormancy",
            Holds.FRACTION,
            "For standby: how a waiting unit ages, from 0 (cold, the default) to 1 (hot).",
            "a number from 0 to 1",
            bounds=ZERO_TO_ONE,
            aliases=listed("Dormancy factor"),
        ),
        Q_LIMIT,
    ),
    aliases=listed("Struktura, Struktur, Структура"),
)

LINKS = Table(
    "Links",
    'The links of each network node. A network works while working links join "in" to "out".',
    (
        Column(
            "Network",
            Holds.NAME,
            "A node of Structure whose Kind is network.",
            required=True,
            refers_to="structure",
            aliases=listed("Síť, Netz, Netzwerk, Сеть"),
            loose_aliases=listed("Node"),
        ),
        Column(
            "From",
            Holds.NAME,
            'Where the link starts: "in", or a junction that you name.',
            required=True,
            aliases=listed("Od, Z, Odkud, Von, От, Из"),
        ),
        Column(
            "To",
            Holds.NAME,
            'Where the link ends: "out", or a junction that you name.',
            required=True,
            aliases=listed("Do, Kam, Nach, До"),
        ),
        replace(COMPONENT, help="The component or node that the link needs."),
        Column(
            "One way",
            Holds.FLAG,
            "yes: the link works only from From to To.",
            "yes or no",
            choices=("yes", "no"),
            aliases=listed("Directed, Jednosměrný, Jednosměrně, Gerichtet, Односторонняя"),
        ),
    ),
    aliases=listed("Vazby, Spoje, Verbindungen, Связи"),
)
