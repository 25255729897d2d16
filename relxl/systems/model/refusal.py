"""What is said of a node that cannot be solved."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from relxl.arguments import InputError


class TooTangledError(InputError):
    """Work that would take more steps or memory than it may."""


def too_tangled(node: str) -> str:
    return (
        f'"{node}" is too tangled to solve exactly in the number of steps allowed. '
        "Split it into smaller systems, or leave out shared inputs that matter little."
    )


def only_bounded(node: str, low: float, high: float) -> str:
    """The bounds are rounded outwards, so that they still hold.

    >>> only_bounded("Trip", 0.0012349, 0.0012401)
    '"Trip" is too tangled to solve exactly. Its Q is certain to lie between 1.234e-03 and 1.241e-03.'
    """
    least, most = (
        float(Context(4, rounding).create_decimal(repr(float(bound))))
        for bound, rounding in ((low, ROUND_FLOOR), (high, ROUND_CEILING))
    )
    return f'"{node}" is too tangled to solve exactly. Its Q is certain to lie between {least:.3e} and {most:.3e}.'
