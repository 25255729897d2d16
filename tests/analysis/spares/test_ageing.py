"""Lives, fits and the prudent columns by age, from a plant's tables."""

from datetime import date

import numpy as np
import pytest
from scipy import stats

import relxl
from relxl.plant.model import Plant, Settings, frame
from relxl.plant.tables import COMPONENTS, LIVES, LOG, TYPES

YEAR = 8760.0
SETTINGS = {"as_of": date(2027, 1, 1), "horizon": date(2030, 1, 1), "repair_time": 1440.0, "rate_drift": 0.0}
UNSUPPORTED = {"production_end": "2016-12-31", "support_end": "2024-12-31"}
WORN = {"shape": 4, "scale": 16 * YEAR, "stock": 5}


def analysed(fan, in_service=(), lives=None, log=(), components=None, **settings):
    """Of one type, Fan, whose components are F0, F1 and so on. The `log` has a date, a component and a quantity."""
    names = [f"F{number}" for number in range(len(in_service))]
    tables = {
        "types": frame(TYPES, type=["Fan"], **{key: [value] for key, value in fan.items()}),
        "components": frame(
            COMPONENTS,
            component=names,
            in_service=list(in_service),
            **{"type": ["Fan"] * len(names)} | (components or {}),
        ),
    }
    if lives:
        tables["lives"] = frame(LIVES, type=["Fan"] * len(lives["age"]), **lives)
    if log:
        tables["log"] = frame(
            LOG,
            type=["Fan"] * len(log),
            **dict(zip(("date", "component", "quantity"), zip(*log, strict=True), strict=True)),
        )
    return relxl.Analysis(Plant(Settings(**SETTINGS | settings), **tables)).types


def sample(shape, size, scale=16 * YEAR):
    """Lives at the law's own quantiles, a tenth of them cut short."""
    ages = stats.weibull_min.ppf((np.arange(size) + 0.5) / size, shape, scale=scale)
    last = np.quantile(ages, 0.9)
    return {"age": np.minimum(ages, last), "failed": (ages < last) * 1.0}


def test_twelve_worn_units_need_ten_spares():
    fan = analysed(WORN | UNSUPPORTED, ["2011-01-01"] * 12).table.iloc[0]
    assert (fan.prudent_stock, fan.prudent_risk) == (10, pytest.approx(0.8884, abs=1e-3))
    assert (fan.required_stock, fan.risk) == (5, pytest.approx(0.041, abs=5e-4))
    assert "The classic columns are too hopeful" in fan.notes


def test_the_last_time_buy_is_for_the_years_in_which_the_units_will_be_old():
    # No unit of so sharp a law fails twice, so the count is binomial.
    fan = {"shape": 12, "scale": 16 * YEAR, "stock": 2, "production_end": "2028-01-01", "support_end": "2029-01-01"}
    found = analysed(fan, ["2014-01-01"] * 40).table.iloc[0]
    today, start, end = stats.weibull_min.sf(np.array([4748, 5479, 5844]) * 24, 12, scale=16 * YEAR)
    assert found.prudent_last_time_buy == stats.binom.isf(0.05, 40, (start - end) / today) - 2
    in_repair_time = 1 - stats.weibull_min.sf(4808 * 24, 12, scale=16 * YEAR) / today
    assert found.prudent_risk == pytest.approx(stats.binom.sf(2, 40, in_repair_time), rel=1e-6)


def test_duty_slows_the_ageing_and_the_random_rate():
    fan = UNSUPPORTED | {"shape": 4, "stock": 5}
    part_time = analysed(fan | {"scale": 4 * YEAR, "random_rate": 4e-6, "duty": 0.25}, ["2011-01-01"] * 12)
    always = analysed(fan | {"scale": 16 * YEAR, "random_rate": 1e-6}, ["2011-01-01"] * 12)
    assert part_time.table.prudent_risk.item() == pytest.approx(always.table.prudent_risk.item())
    assert always.table.prudent_risk.item() > 0.9


def test_positions_of_unknown_age_fail_at_the_mean_rate_and_are_flagged():
    fan = analysed(WORN | UNSUPPORTED | {"installed": 13}, ["2027-01-01", None]).table.iloc[0]
    mean = 12 * 1096 * 24 / stats.weibull_min(4, scale=16 * YEAR).mean()
    assert fan.prudent_risk == pytest.approx(stats.poisson.sf(5, mean), rel=3e-3)
    assert "1 / the mean life: 12 of them" in fan.notes


def test_a_law_without_any_date_keeps_the_constant_rate_and_says_so():
    found = analysed(WORN | UNSUPPORTED | {"installed": 12})
    assert not found.fleets
    assert found.table.prudent_risk.item() == pytest.approx(found.table.risk.item())
    assert "give its Components their In service dates" in found.table.notes.item()


def test_a_component_with_a_rate_of_its_own():
    found = analysed(WORN | UNSUPPORTED | {"stock": 0}, ["2011-01-01"], components={"mtbf": [50 * YEAR]})
    assert found.table.prudent_risk.item() == pytest.approx(-np.expm1(-1096 / 365 / 50))


def test_unknown_inputs_leave_blanks():
    fan = analysed(UNSUPPORTED | {"shape": 4, "scale": 16 * YEAR}, ["2011-01-01"] * 12).table.iloc[0]
    assert (fan.prudent_stock, np.isnan(fan.prudent_risk)) == (10, True)
    assert analysed(WORN | UNSUPPORTED, ["2011-01-01"], horizon=None).table.prudent_stock.isna().all()


@pytest.mark.parametrize(
    ("shape", "size", "finding"),
    [(3, 20, "Wears out"), (1, 200, "Fails at random"), (0.5, 40, "Fails early"), (1.3, 6, "Cannot tell")],
)
def test_only_a_law_that_surely_wears_out_replaces_the_rate(shape, size, finding):
    found = analysed({"mtbf": 30 * YEAR}, ["2011-01-01"], sample(shape, size))
    (fit,) = found.fits.itertuples()
    assert (fit.finding, fit.failures + fit.survivors) == (finding, size)
    assert fit.shape_low < shape < fit.shape_high
    assert fit.in_use == bool(found.fleets) == found.laws["shape"].notna().item() == (finding == "Wears out")


def test_an_entered_law_comes_first_and_is_told_of_the_data():
    found = analysed({"shape": 2, "scale": 40 * YEAR}, ["2011-01-01"], sample(4, 30))
    assert found.fleets[0].fleet.laws.scale.tolist() == [40 * YEAR]
    assert "2 and 40 years, which lie outside these bounds" in found.fits.notes.item()


def test_the_uncertainty_of_a_fit_widens_the_stock():
    def stock(**given):
        return analysed(UNSUPPORTED | given.pop("law", {}), ["2015-01-01"] * 200, **given).table.prudent_stock.item()

    few, many = sample(4, 8), sample(4, 5000)
    fit = relxl.weibull_fit(few["age"], few["failed"])
    assert stock(lives=few) > 1.25 * stock(law={"shape": fit.shape, "scale": fit.scale})
    assert stock(lives=many) == pytest.approx(stock(law=WORN), abs=1)


@pytest.mark.parametrize(
    ("lives", "reason"),
    [
        ({"age": [5, 6], "failed": [0, 0]}, "No unit has failed"),
        ({"age": [5, 6], "failed": [0, 1]}, "youngest failure"),
        ({"age": [5, 6, 7], "failed": [1, np.nan, 0]}, "Failed is blank"),
        ({"age": [5, 6], "failed": [1, 0], "entry_age": [0, 9]}, "An Entry age in Lives is above"),
        ({"age": [0, 6], "failed": [1, 1]}, "at the age of 0"),
    ],
)
def test_no_estimate_is_a_reason_and_never_a_number(lives, reason):
    fits = analysed({}, lives=lives).fits
    assert reason in fits.notes.item()
    assert fits.loc[:, "shape":"b10_h"].isna().all(axis=None)


@pytest.mark.parametrize(("failed", "failures"), [([1, 1, np.nan], 2), ([np.nan, np.nan, 0], 2), ([np.nan] * 3, 3)])
def test_a_blank_is_the_answer_that_is_never_given(failed, failures):
    fits = analysed({}, lives={"age": [5, 6, 7], "failed": failed}).fits
    assert fits.failures.item() == failures
    assert "A blank under Failed is taken as" in fits.notes.item()


def days(start, end):
    return (date.fromisoformat(end) - date.fromisoformat(start)).days


WATCHED = {"log_from": date(2020, 1, 1), "log_until": date(2026, 1, 1)}


def test_lives_from_in_service_dates_and_the_log():
    log = [
        ("2025-03-01", "F0", 1),
        ("2021-06-01", "F0", 1),
        ("2021-06-01", "F0", 1),  # a second issue on one day is no second failure
        ("2022-01-01", "F1", 1),
        ("2022-01-09", "F1", -1),  # it was not needed after all
        ("2023-01-01", "F2", 1),  # which has no date, so its lives start here
        ("2024-01-01", "F3", 0),
    ]
    found = analysed({"duty": 0.5}, ["2010-01-01", "2012-01-01", None, "2022-05-01", "2026-06-01"], log=log, **WATCHED)
    lives = found.fitted["Fan"].lives
    assert sorted(zip(lives.ages / 12, lives.failed, lives.entry / 12, strict=True)) == sorted(
        [
            (days("2010-01-01", "2021-06-01"), True, days("2010-01-01", "2020-01-01")),
            (days("2021-06-01", "2025-03-01"), True, 0),
            (days("2025-03-01", "2026-01-01"), False, 0),
            (days("2012-01-01", "2026-01-01"), False, days("2012-01-01", "2020-01-01")),
            (days("2023-01-01", "2026-01-01"), False, 0),
            (days("2022-05-01", "2026-01-01"), False, 0),
        ]
    )
    newest = "2025-03-01", "2012-01-01", "2023-01-01", "2022-05-01", "2026-06-01"
    assert (found.service.ages / 24).tolist() == [days(day, "2027-01-01") for day in newest]
    assert (found.fits.source.item(), found.fitted["Fan"].given.left_out) == ("Log", 0)


def test_a_simulated_log_gives_back_its_law():
    random, start = np.random.default_rng(0), np.datetime64("2004-01-01")
    installed = start + random.integers(0, 5800, 600)
    failures = installed[:, None] + np.cumsum(random.weibull(3, (600, 9)) * 3650, axis=1).astype(int)
    # The unit in place when the records began is the one whose date the list of components has.
    in_place = np.where(failures < np.datetime64("2020-01-01"), failures, installed[:, None]).max(axis=1)
    is_logged = (failures >= np.datetime64("2020-01-01")) & (failures <= np.datetime64("2026-01-01"))
    log = [(failures[at, turn], f"F{at}", 1) for at, turn in np.argwhere(is_logged)]
    (fit,) = analysed({}, in_place, log=log, **WATCHED).fits.itertuples()
    assert (fit.shape, fit.scale_h) == pytest.approx((3, 10 * YEAR), rel=0.07)


@pytest.mark.parametrize(
    "doubtful", [("2024-01-01", "", 2), ("2020-06-01", "F5", 1)], ids=["unnamed", "before its date"]
)
def test_failures_without_an_age_keep_the_law_out_of_use(doubtful):
    log = [(f"2025-0{month}-01", f"F{month}", 1) for month in range(1, 5)]
    in_service = ["2010-01-01"] * 5 + ["2020-06-01"]
    assert analysed({}, in_service, log=log, **WATCHED).fits.in_use.item()
    fits = analysed({}, in_service, log=[*log, doubtful], **WATCHED).fits
    assert (fits.finding.item(), fits.in_use.item()) == ("Cannot tell", False)
    assert "too long to be used" in fits.notes.item()


def test_a_part_issued_to_a_component_of_another_type_does_not_renew_it():
    found = analysed({}, ["2011-01-01"], log=[("2025-01-01", "F0", 1)], components={"type": ["Cabinet"]})
    assert (found.service.ages.item(), len(found.fits)) == (5844 * 24, 0)


def test_a_type_with_no_other_rate_takes_it_from_lives():
    fan = UNSUPPORTED | {"installed": 20}
    steady = analysed(fan, lives={"age": [9 * YEAR, 4 * YEAR], "failed": [1, 0], "count": [2, 3]}).table.iloc[0]
    assert (steady.rate_source, steady.failure_rate) == ("Lives", pytest.approx(2 / (30 * YEAR)))
    assert steady.prudent_stock == relxl.prudent_stock(20, 2, 30 * YEAR, 1096 * 24, 0.05, drift=0)
    worn = analysed(fan, lives=sample(4, 5000)).table.iloc[0]
    assert worn.failure_rate == pytest.approx(1 / stats.weibull_min(4, scale=16 * YEAR).mean(), rel=1e-3)
    assert analysed(fan | {"mtbf": 1e5}, lives=sample(4, 20)).table.failure_rate.item() == 1e-5
