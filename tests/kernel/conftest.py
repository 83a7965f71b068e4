import re

import pytest

from symlink.kernel.checker import prove
from symlink.kernel.failure import Unproved


@pytest.fixture
def refused():
    """Asserts that the checker refuses a claim, and at the place that gives this reason."""

    def check(reason, *arguments, by=prove):
        with pytest.raises(Unproved, match=".*".join(map(re.escape, reason.split("...")))):
            by(*arguments)

    return check
