"""Fitting the columns of a table into a given width."""

from collections.abc import Sequence


def column_groups(widths: Sequence[float], room: float, gap: float, least: float) -> list[list[int]]:
    """The columns, in groups that fit `room` with none squeezed below `least`. Each repeats the first column.

    >>> column_groups([2, 8, 8, 8], room=24, gap=2, least=10)
    [[0, 1, 2], [0, 3]]
    """
    groups = [[0]]
    for column in range(1, len(widths)):
        needed = sum(min(widths[n], least) + gap for n in (*groups[-1], column)) - gap
        if needed > room and len(groups[-1]) > 1:
            groups.append([0])
        groups[-1].append(column)
    return groups


def squeezed(widths: Sequence[float], room: float, gap: float) -> list[float]:
    """The widths, with the widest cut down to a common width so that all fit `room`.

    >>> squeezed([4, 30, 50], room=48, gap=2)
    [4, 20.0, 20.0]
    """
    left = room - gap * (len(widths) - 1)
    for position, width in enumerate(sorted(widths)):
        share = left / (len(widths) - position)
        if width > share:
            return [min(other, share) for other in widths]
        left -= width
    return list(widths)
