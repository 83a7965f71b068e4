from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from symlink import deadline
from symlink.workers import calls

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def patient_limits():
    """A busy machine must not end a worker early, and a limit also stops what a test calls below the API."""
    with pytest.MonkeyPatch.context() as patch, deadline.interruptions():
        patch.setattr(calls, "GRACE_SECONDS", 300)
        yield


@pytest.fixture
def monkeypatch(monkeypatch):
    """A worker would not see a patch, so a test that patches makes its calls in this process."""
    with calls.in_this_process():
        yield monkeypatch


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("needs the ../shared folder, which holds outside data")
    return folder
