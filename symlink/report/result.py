"""One result, as users hold it."""

from symlink.records.results import ResultRecord
from symlink.report.notebook import result_markdown


class Result(ResultRecord):
    """One answer and how far it can be trusted. Jupyter typesets it."""

    def _repr_markdown_(self) -> str:
        return result_markdown(self)
