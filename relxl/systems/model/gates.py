"""The nodes that a structure is made of. Each names its inputs, which are components or other nodes."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from relxl.arguments import InputError, count, probability

SOURCE, SINK = "in", "out"


class Kind(Enum):
    AT_LEAST = auto()  # series, parallel and everything between
    STANDBY = auto()
    NETWORK = auto()
    NOT = auto()
    XOR = auto()


class Link(NamedTuple):
    """A link between two junctions of a network, which works while the component or node that it `needs` does."""

    start: str
    end: str
    needs: str
    one_way: bool = False


@dataclass(frozen=True, slots=True)
class Gate:
    """One node. `failures` is how many failed inputs fail an AT_LEAST or a STANDBY node."""

    kind: Kind
    inputs: tuple[str, ...]
    failures: int = 0
    dormancy: float = 0.0
    links: tuple[Link, ...] = ()

    def __post_init__(self) -> None:
        if not self.inputs:
            raise InputError("A node has no inputs. Give it at least one component or node.")
        for name in self.inputs:
            if not isinstance(name, str):
                raise InputError(f'An input is {name!r}. Give each input as a name, as in series("A", "B").')

    @property
    def negates(self) -> bool:
        """Whether a failure of an input can make the node work."""
        return self.kind in (Kind.NOT, Kind.XOR)

    @property
    def label(self) -> str:
        """The kind in a word or two.

        >>> vote("A", "B", "C").label, standby("A", "B", dormancy=0.3).label
        ('2-out-of-3', 'warm standby')
        """
        n = len(self.inputs)
        if self.kind is Kind.AT_LEAST:
            return {n: "parallel", 1: "series"}.get(self.failures, f"{n - self.failures + 1}-out-of-{n}")
        if self.kind is Kind.STANDBY:
            return {0.0: "cold", 1.0: "hot"}.get(self.dormancy, "warm") + " standby"
        return "network" if self.kind is Kind.NETWORK else self.kind.name


def series(*inputs: str) -> Gate:
    """Works while all the inputs work: the OR gate of a fault tree."""
    return Gate(Kind.AT_LEAST, inputs, 1)


def parallel(*inputs: str) -> Gate:
    """Works while one of the inputs works: the AND gate of a fault tree."""
    return Gate(Kind.AT_LEAST, inputs, len(inputs))


def at_least(k: int, *inputs: str) -> Gate:
    """Fails when `k` of the inputs have failed."""
    if count("k", k, least=1) > len(inputs):
        raise InputError(f"k is {k}, but there are {len(inputs)} inputs. Enter a k from 1 to {len(inputs)}.")
    return Gate(Kind.AT_LEAST, inputs, int(k))


def k_of_n(k: int, *inputs: str) -> Gate:
    """Works while `k` of the inputs work."""
    return Gate(Kind.AT_LEAST, inputs, len(inputs) - at_least(k, *inputs).failures + 1)


def vote(*inputs: str) -> Gate:
    """Works while a majority of the inputs works. A voter that can fail goes in series with it."""
    if len(inputs) % 2 == 0:
        raise InputError(f"A vote needs an odd number of inputs, and has {len(inputs)}. Use k-of-n instead.")
    return k_of_n(len(inputs) // 2 + 1, *inputs)


def standby(*inputs: str, dormancy: float = 0.0) -> Gate:
    """Uses its inputs one after another. A waiting one ages by `dormancy`, from 0 (cold) to 1 (hot)."""
    return Gate(Kind.STANDBY, inputs, len(inputs), float(probability("Dormancy", dormancy)))


def network_of(*links: Link | tuple[str, str, str] | tuple[str, str, str, bool]) -> Gate:
    """Works while working links join "in" to "out". A link is (from, to, component or node, [one way])."""
    named = tuple(Link(*link) for link in links)
    joined = tuple(link._replace(start=_junction(link.start), end=_junction(link.end)) for link in named)
    if SINK not in junctions_reached(joined):
        raise InputError(f'No chain of links leads from "{SOURCE}" to "{SINK}". Check From, To and One way.')
    return Gate(Kind.NETWORK, tuple(dict.fromkeys(link.needs for link in joined)), links=joined)


def negation(name: str) -> Gate:
    """Is failed while its input works: the NOT gate."""
    return Gate(Kind.NOT, (name,))


def exclusive_or(first: str, second: str) -> Gate:
    """Is failed while exactly one of its two inputs is: the XOR gate."""
    return Gate(Kind.XOR, (first, second))


def _junction(name: str) -> str:
    return name.lower() if name.lower() in (SOURCE, SINK) else name


def junctions_reached(links: Iterable[Link]) -> list[str]:
    """The junctions that can be reached from "in" while all links work, nearest first."""
    onward: dict[str, list[str]] = {}
    for link in links:
        onward.setdefault(link.start, []).append(link.end)
        if not link.one_way:
            onward.setdefault(link.end, []).append(link.start)
    reached = [SOURCE]
    seen = {SOURCE}
    for junction in reached:
        for end in onward.get(junction, ()):
            if end not in seen:
                seen.add(end)
                reached.append(end)
    return reached


def common_cause(group: str) -> str:
    """The name of the event that fails a whole CCF group."""
    return f"{group} (common cause)"
