"""What the user says of the input, to settle how it is read."""

import re
from dataclasses import dataclass

from symlink.errors import InputError, suggestion

SEPARATORS = {"space": " ", "tab": "\t", "comma": ",", "semicolon": ";", "bar": "|"}
MATRIX_FORMATS = ("matrix", "biadjacency")
TABLE_FORMATS = ("edgelist", "adjlist", *MATRIX_FORMATS, "sif")
_OWN_FORMATS = (
    "mtx",
    "gml",
    "graphml",
    "gexf",
    "xgmml",
    "pajek",
    "dl",
    "dot",
    "json",
    "tgf",
    "lgl",
    "dimacs",
)
FORMATS = (*TABLE_FORMATS, *_OWN_FORMATS)

_OTHER_NAMES = {
    "edges": "edgelist",
    "ncol": "edgelist",
    "adjacencylist": "adjlist",
    "adjacencymatrix": "matrix",
    "matrixmarket": "mtx",
    "net": "pajek",
    "ucinet": "dl",
    "gv": "dot",
    "nodelink": "json",
}


@dataclass(frozen=True)
class Hints:
    """None leaves a matter to be detected. `columns` count from 1."""

    header: bool | None = None
    separator: str | None = None
    columns: tuple[int, int] | None = None
    format: str | None = None

    def __post_init__(self) -> None:
        if self.separator not in (None, *SEPARATORS, *SEPARATORS.values()):
            close = suggestion(str(self.separator), SEPARATORS)
            raise InputError(f"The separator must be one of {', '.join(SEPARATORS)}.{close}")
        if self.columns is not None and not (
            isinstance(self.columns, tuple | list)
            and all(isinstance(column, int) and column >= 1 for column in self.columns)
            and len(self.columns) == len(set(self.columns)) == 2
        ):
            raise InputError("The columns must be two different whole numbers, counted from 1, such as 2,3.")
        if self.format is not None:
            object.__setattr__(self, "format", _format_named(str(self.format)))
        if self.columns and self.format not in (None, "edgelist"):
            raise InputError(f"The columns option applies to edge lists, not to the format {self.format}.")

    @property
    def positions(self) -> tuple[int, int] | None:
        """The columns, counted from 0."""
        return (self.columns[0] - 1, self.columns[1] - 1) if self.columns else None

    def refuse_layout(self, what: str) -> None:
        if (self.header, self.separator, self.columns) != (None, None, None):
            raise InputError(f"The header, separator and columns options apply to tables, not to {what}.")


def _format_named(text: str) -> str | None:
    name = re.sub(r"[\W_]", "", text.lower())
    if name in ("csv", "tsv", "txt", "xlsx", "zip"):
        return None  # these are recognised anyway, and do not say what the file holds
    if _OTHER_NAMES.get(name, name) not in FORMATS:
        raise InputError(f"The input format must be one of {', '.join(FORMATS)}.{suggestion(name, FORMATS)}")
    return _OTHER_NAMES.get(name, name)


def two_readings(subject: str, *readings: tuple[str, str]) -> InputError:
    """A refusal that names each reading, with the option that chooses it.

    >>> print(two_readings("It", ("a list", "--list"), ("a grid", "--grid")))
    It may be a list (pass --list), or a grid (pass --grid).
    """
    choices = ", or ".join(f"{reading} (pass {option})" for reading, option in readings)
    return InputError(f"{subject} may be {choices}.")


AS_EDGE_LIST = ("an edge list", "--input-format edgelist")
