import os
import subprocess
import sys
from pathlib import Path

import pytest

import symlink

CLAIMS = """
[[claims]]
label = "2.1"
claim = "Sum(k, (k,1,n)) = n(n+1)/2"

[[claims]]
label = "slip"
recurrence = ["a(n) = 2 a(n-1)", "a(0) = 1"]
claim = "a(n) = 2^n + C(n,5)"

[[claims]]
label = "unreadable"
claim = "1 = (1"
"""


def run_pytest(folder, *arguments):
    paths = os.pathsep.join([str(Path(symlink.__file__).parents[1]), os.environ.get("PYTHONPATH", "")])
    environment = os.environ | {"PYTHONPATH": paths, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "COLUMNS": "200"}
    command = [sys.executable, "-m", "pytest", "-p", "symlink.pytest_plugin", *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def test_each_claim_is_a_test_and_a_failure_shows_its_counterexample(tmp_path):
    (tmp_path / "paper.claims.toml").write_text(CLAIMS)
    (tmp_path / "broken.claims.toml").write_text("[[claims]]\nlable = 'x'")
    (tmp_path / "other.toml").write_text(CLAIMS)
    printed = run_pytest(tmp_path, "-v", "--continue-on-collection-errors").stdout
    assert "paper.claims.toml::2.1 PASSED" in printed and "2 failed, 1 passed, 1 error" in printed
    assert "at n = 5: the true value is 32, but the claim gives 33" in printed
    assert "paper.claims.toml:6\n" in printed and "never closed" in printed
    assert "Did you mean 'label'?" in printed and "Traceback" not in printed and "symlink/api" not in printed


def test_a_project_with_no_claims_loads_nothing_heavy(tmp_path):
    (tmp_path / "test_light.py").write_text(
        "import sys\ndef test(): assert not {'sympy', 'numpy', 'lark', 'symlink.syntax'} & set(sys.modules)"
    )
    assert run_pytest(tmp_path).returncode == pytest.ExitCode.OK
