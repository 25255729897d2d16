"""The values of Open-PSA's expressions, and the laws of its basic events."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from statistics import fmean
from typing import Any, NamedTuple

from relxl.openpsa.document import MISSION_ATTRIBUTE, PARAMETER, Definition, Document, Element, RefusalError, content
from relxl.systems.model.graph import CycleError, inputs_first


def _folding(step: Callable[[float, float], float]) -> Callable[..., float]:
    return lambda *values: reduce(step, values)


def _glm(on_demand: float, rate: float, repair_rate: float, t: float) -> float:
    both = rate + repair_rate
    return on_demand * math.exp(-both * t) - (rate / both * math.expm1(-both * t) if both else 0)


def _periodic_test(*arguments: float) -> float:
    """The chance of being failed at time t, if tests and repairs take no time. At a test, it is that just before."""
    rate, _, interval, first, t = _simple_test(arguments)
    since = t if t <= first else math.fmod(t - first, interval) or interval
    return -math.expm1(-rate * since)


def _simple_test(arguments: Sequence[float]) -> tuple[float, float, float, float, float]:
    """The rate, the repair rate, the interval, the first test and the time, from any of the format's three forms."""
    match arguments:
        case [rate, interval, first, t]:
            repair_rate = math.inf
        case [rate, repair_rate, interval, first, t]:
            pass
        # A test that breaks nothing, finds everything, leaves all in order and does not take the unit out of service.
        case [rate, during, repair_rate, interval, first, 0, duration, available, 1, 0, t] if not duration or (
            available and during == rate
        ):
            pass
        case _:
            raise ValueError
    if not (rate >= 0 and repair_rate > 0 and interval > 0 and first >= 0):
        raise ValueError
    return rate, repair_rate, interval, first, t


def _lognormal(first: float, second: float, level: float | None = None) -> float:
    """Given by its mean, error factor and level, or else by μ and σ."""
    return math.exp(first + second**2 / 2) if level is None else first


_DEVIATES: dict[str, Callable[..., float]] = {
    "uniform-deviate": lambda low, high: (low + high) / 2,
    "normal-deviate": lambda mean, deviation: mean,
    "lognormal-deviate": _lognormal,
    "gamma-deviate": lambda shape, scale: shape * scale,
    "beta-deviate": lambda alpha, beta: alpha / (alpha + beta),
}
_OPERATORS: dict[str, Callable[..., Any]] = {
    **_DEVIATES,
    **{name: getattr(math, name) for name in ("exp", "log", "log10", "sqrt", "pow", "ceil", "floor")},
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")},
    **{name: getattr(operator, name) for name in ("neg", "abs", "eq", "lt", "gt")},
    **{name: _folding(getattr(operator, name)) for name in ("add", "sub", "mul")},
    "div": _folding(operator.truediv),
    "mod": math.fmod,
    "min": _folding(min),
    "max": _folding(max),
    "mean": lambda *values: fmean(values),
    "pi": lambda: math.pi,
    "df": operator.ne,
    "leq": operator.le,
    "geq": operator.ge,
    "not": operator.not_,
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
    "ite": lambda condition, then, otherwise: then if condition else otherwise,
    "exponential": lambda rate, t: -math.expm1(-rate * t),
    "Weibull": lambda scale, shape, start, t: -math.expm1(-math.pow(max(t - start, 0) / scale, shape)),
    "GLM": _glm,
    "periodic-test": _periodic_test,
}
_ONLY_PERFECT_TESTS = (
    "relxl knows only tests that find every failure, cause none and keep the unit in service. "
    "Use the form with four arguments, and add basic events for the rest."
)
FIRST_TEST = "first_test"  # a cell that Components has no column for
_OTHER_UNITS = ("years", "years-1", "fit")


class Value(NamedTuple):
    """A number at the mission time, and whether it follows that time and holds a deviate."""

    number: float
    timed: bool = False
    random: bool = False


def truth(element: Element) -> bool:
    value = element.get("value", "").strip()
    if value not in ("true", "false", "1", "0"):
        raise RefusalError(element, f'<{element.tag}> is "{value}". Enter true or false.')
    return value in ("true", "1")


def only(element: Element, what: str) -> Element:
    children = content(element)
    if len(children) != 1:
        raise RefusalError(element, f"<{element.tag}> holds {len(children)} {what}s. Give it exactly one.")
    return children[0]


class Expressions:
    def __init__(self, document: Document, mission_time: float) -> None:
        self._document, self._mission_time = document, mission_time
        self._parameters: dict[str, Value] = {}
        # relxl writes a GLM for a unit that is repaired on line. In other files it stands for an unavailability.
        self._laws = ["exponential", "Weibull", "periodic-test", *["GLM"] * (MISSION_ATTRIBUTE in document.attributes)]

    def law(self, expression: Element, scope: str) -> tuple[dict[str, float], Value]:
        """The cells of Components for a basic event's expression, and its value."""
        value = self.value(expression, scope)
        if not 0 <= value.number <= 1:
            raise RefusalError(expression, f"The probability is {value.number:g}. Enter one from 0 to 1.")
        expression, scope = self._behind_parameters(expression, scope)
        if expression.tag in self._laws:
            *fields, time = expression
            constants = [self.value(field, scope) for field in fields]
            if self._behind_parameters(time, scope)[0].tag == "system-mission-time" and not any(
                c.timed for c in constants
            ):
                cells = _cells(str(expression.tag), [constant.number for constant in constants])
                return cells or {"probability": value.number}, value
        return {"probability": value.number}, value

    def _behind_parameters(self, element: Element, scope: str) -> tuple[Element, str]:
        while element.tag == PARAMETER:
            parameter = self._document.resolve(element, scope)
            element, scope = only(parameter.element, "expression"), parameter.scope
        return element, scope

    def value(self, element: Element, scope: str) -> Value:
        tag = str(element.tag)
        match tag:
            case "float" | "int":
                return Value(_number(element))
            case "bool":
                return Value(truth(element))
            case "system-mission-time":
                _check_unit(element)
                return Value(self._mission_time, timed=True)
            case "parameter":
                return self._parameter(self._document.resolve(element, scope))
            case "histogram":
                bins = [self.value(each, scope) for each in _bins(element)]
                return self._computed(element, _histogram, bins, "Check its bins.")
        if tag not in _OPERATORS:
            raise RefusalError(element, f"The expression <{tag}> is not supported. Put its value in a <float>.")
        cure = _ONLY_PERFECT_TESTS if tag == "periodic-test" and len(element) == 11 else "Check its arguments."
        return self._computed(element, _OPERATORS[tag], [self.value(each, scope) for each in element], cure)

    def _computed(self, element: Element, function: Callable[..., Any], values: list[Value], cure: str) -> Value:
        numbers = [value.number for value in values]
        try:
            number = float(function(*numbers))
        except (ArithmeticError, TypeError, ValueError):
            given = ", ".join(f"{each:g}" for each in numbers) or "nothing"
            raise RefusalError(element, f"<{element.tag}> has no value for {given}. {cure}") from None
        random = element.tag in (*_DEVIATES, "histogram") or any(value.random for value in values)
        return Value(number, any(value.timed for value in values), random)

    def _parameter(self, wanted: Definition) -> Value:
        """Parameters may lean on each other in chains of any length, so those behind this one are done first."""
        definitions = {wanted.name: wanted}

        def needs(name: str) -> list[str]:
            if name in self._parameters:
                return []
            _, _, element, _, scope = definitions[name]
            used = [self._document.resolve(each, scope) for each in element.iter(PARAMETER)]
            definitions.update({each.name: each for each in used})
            return [each.name for each in used]

        try:
            order = inputs_first([wanted.name], needs)
        except CycleError as error:
            raise RefusalError(wanted.element, str(error)) from None
        for name in order:
            if name not in self._parameters:
                _, _, element, _, scope = definitions[name]
                _check_unit(element)
                self._parameters[name] = self.value(only(element, "expression"), scope)
        return self._parameters[wanted.name]


def _cells(law: str, numbers: list[float]) -> dict[str, float]:
    """The cells of Components for a law over the mission time, if relxl has that law."""
    match law, numbers:
        case "exponential", [rate]:
            return {"failure_rate": rate}
        case "Weibull", [scale, shape, 0] if scale > 0 and shape > 0:
            return {"shape": shape, "scale": scale}
        case "GLM", [0, rate, repair_rate] if repair_rate > 0:
            return {"failure_rate": rate, "restore_time": 1 / repair_rate, "repaired_on_line": 1.0}
        case "periodic-test", _:
            rate, repair_rate, interval, first, _ = _simple_test([*numbers, 0])
            restore_time = {"restore_time": 1 / repair_rate} if repair_rate < math.inf else {}
            staggered = {FIRST_TEST: first} if first not in (0, interval) else {}
            return {"failure_rate": rate, "test_interval": interval, **restore_time, **staggered}
    return {}


def _number(element: Element) -> float:
    text = element.get("value", "")
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise RefusalError(element, f'<{element.tag}> is "{text}". Enter a number such as 1e-3.')
    return number


def _check_unit(element: Element) -> None:
    # Tools differ on whether a unit converts the value or only describes it.
    if (unit := element.get("unit")) in _OTHER_UNITS:
        name = element.get("name", element.tag)
        raise RefusalError(element, f'"{name}" is in {unit}. State it in hours or per hour, or take its unit out.')


def _bins(histogram: Element) -> list[Element]:
    return [each for child in histogram for each in (child if child.tag == "bin" else [child])]


def _histogram(lowest: float, *bins: float) -> float:
    """The mean of bins that are each given by their upper bound and their weight."""
    bounds, weights = [lowest, *bins[::2]], bins[1::2]
    return fmean([(low + high) / 2 for low, high in pairwise(bounds)], weights)
