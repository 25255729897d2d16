"""Units in headers."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relxl.plant.columns import NUMERIC, Holds
from relxl.sources.notation.units import parse_unit
from tests.sources.files import read_column, refused, values

HOURS = {"h": 1, "hod.": 1, "Std": 1, "ч": 1, "days": 24, "dní": 24, "Tage": 24, "weeks": 168, "měs.": 730, "лет": 8760}
SIZES = {"": 1, "1000 ": 1e3, "1 000 ": 1e3, "10³ ": 1e3, "10^6 ": 1e6, "1e9 ": 1e9, "million ": 1e6, "тыс. ": 1e3}


@pytest.mark.parametrize(
    ("header", "per_hour"),
    [
        *((header, 1) for header in ["Failure rate", "Failure rate [1/h]", "λ (h⁻¹)", "Интенсивность отказов, 1/ч"]),
        *((header, 1e-9) for header in ["Failure rate [FIT]", "FIT", "Ausfallrate in FIT", "λ [10⁻⁹/h]"]),
        *((header, 1e-6) for header in ["Failure rate [per 1e6 h]", "FPMH", "λ [x10-6/h]", "λ [f/million hours]"]),
        *((header, 1e-6) for header in ["λ·10⁶, 1/ч", "λ·10⁻⁶, 1/ч", "λ, 10-6 1/ч"]),
        *((header, 1 / 8760) for header in ["Failure rate [1/year]", "failure_rate_per_year", "Ausfallrate [1/a]"]),
        *((header, 0.01 / 8760) for header in ["Failure rate [%/year]", "AFR [%]", "AFR %", "Poruchovost (% p.a.)"]),
        ("Failure rate [%/1000 h]", 1e-5),
    ],
)
def test_units_of_rates(header, per_hour):
    assert values(read_column(header, 3).types, "failure_rate") == [pytest.approx(3 * per_hour, rel=1e-14)]


@pytest.mark.parametrize(
    ("header", "hours"),
    [
        *((header, 24) for header in ["Repair time (days)", "Lead time in days", "repair_time_d", "Repair time\n[d]"]),
        ("Dodací lhůta [týdnů]", 168),
        ("Срок поставки, мес.", 730),
        ("Lieferzeit [a]", 8760),
        ("Repair time [min]", 1 / 60),
    ],
)
def test_units_of_durations(header, hours):
    assert values(read_column(header, 3).types, "repair_time") == [pytest.approx(3 * hours, rel=1e-14)]


@pytest.mark.parametrize(
    "header",
    [
        "Repair time [m]",
        "Lead time [working days]",
        "MTBF [FIT]",
        "MTBF [103 h]",  # 10³ h without its superscript
        "Failure rate [per 106 h]",
        "Failure rate [%]",
        "Failure rate [h]",
    ],
)
def test_an_unknown_unit_is_refused_with_the_choices(header):
    with refused(f'B1 The unit of …"{header[header.index("[") + 1 : -1]}". Use ['):
        read_column(header, 3)


@given(st.sampled_from(sorted(HOURS)), st.sampled_from(sorted(SIZES)), st.sampled_from(["1/", "per ", "%/", "za "]))
def test_units_round_trip_through_their_names(time, size, per):
    hours = SIZES[size] * HOURS[time]
    for text, holds, factor in [
        (size + time, Holds.DURATION, hours),
        (per + size + time, Holds.RATE, (0.01 if per == "%/" else 1) / hours),
    ]:
        unit = parse_unit(text, holds)
        assert unit.factor == pytest.approx(factor, rel=1e-12)
        assert parse_unit(unit.name, holds).factor == pytest.approx(factor, rel=1e-11)


@given(
    st.lists(
        st.text() | st.lists(st.sampled_from([*HOURS, *SIZES, *"/%-^0e.€", "per ", "⁻¹", "1e99"])).map("".join),
        min_size=10,
        max_size=10,
    )
)
def test_no_text_crashes_the_parser_or_gives_a_senseless_factor(texts):
    units = [parse_unit(text, holds) for text in texts for holds in NUMERIC]
    assert all(1e-40 < unit.factor < 1e40 for unit in units if unit)
