"""What is said of a node that cannot be solved."""

from relxl.arguments import InputError


class TooTangledError(InputError):
    """Work that would take more time or memory than it may."""


def too_tangled(node: str) -> str:
    return (
        f'"{node}" is too tangled to solve exactly in the time and memory allowed. '
        "Split it into smaller systems, or leave out shared inputs that matter little."
    )
