from itertools import islice

import matplotlib
import numpy as np
import pytest
from click.testing import CliRunner

import symlink
from symlink.api.plot import plot_paper
from symlink.cli.main import main


def curves(figure, label):
    return [line.get_xydata().T for line in figure.axes[0].lines if line.get_label() == label]


def legend(figure):
    return [text.get_text() for text in figure.axes[0].get_legend().get_texts()]


def test_a_heat_map_displays_itself_and_leaves_no_global_state():
    before = dict.copy(matplotlib.rcParams)
    figure = symlink.plot("ba", size=8)
    cells = figure.axes[0].collections[0].get_array()
    assert cells.shape == (8, 8) and cells.mask[0, 0] and cells[0, 1] == pytest.approx(2 / 15)
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert figure.canvas.manager is None and dict.copy(matplotlib.rcParams) == before


def test_the_closed_form_lies_on_the_iterated_rows():
    figure = symlink.plot("ba", kind="rows", size=10)
    line, points = curves(figure, "$i = 3$")
    assert points == pytest.approx(line)
    assert legend(figure)[:2] == ["iteration", "closed form"]


def test_the_simulation_lies_near_the_cumulative_theory():
    line, points = curves(symlink.plot("ra", kind="cumulative", size=5, nodes=20_000, runs=2), "$i = 2$")
    assert points == pytest.approx(line, rel=0.05) and not np.array_equal(points, line)


def test_each_conditional_row_is_a_distribution():
    ((_, probabilities),) = curves(symlink.plot("ra", kind="conditional", size=100), "$i = 1$")
    assert probabilities.sum() == pytest.approx(1)


def test_a_divergent_knn_is_drawn_against_its_cut_off():
    figure = symlink.plot("ba", kind="knn", size=300)
    firsts = [line.get_ydata()[0] for line in figure.axes[0].lines]
    assert "diverges" in figure.axes[0].get_title()
    assert len(firsts) > 3 and np.diff(firsts).min() > 1


def test_an_unset_a_is_swept():
    figure = symlink.plot("gnr", kind="degrees", size=250)
    ((k, shares),) = curves(figure, "$a = 0.5$")
    assert shares == pytest.approx(4 / (k * (k + 1) * (k + 2)))
    assert len(legend(figure)) == 5 and figure.axes[0].get_xscale() == "log"


def test_the_papers_walk_overshoots_and_then_undershoots_preferential_attachment():
    walk, _, limit = dict(islice(plot_paper(), 3))["walk-mean-degree"].axes[0].lines
    assert walk.get_ydata()[1] > limit.get_ydata()[0] > walk.get_ydata()[2]


def test_the_tail_starts_at_one():
    figure = symlink.plot("ra", kind="tail", runs=0, size=4)
    assert figure.axes[0].lines[0].get_ydata() == pytest.approx([1, 1 / 2, 1 / 4, 1 / 8])


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("ba", {"kind": "betta"}, "Did you mean 'beta'"),
        ("shifted", {}, "--set lam"),
        ("ba", {"size": 10**6}, "size"),
        ("ba", {"size": 5, "parameters": {"m": 9}}, "--size"),
        ("ba", {"kind": "knn", "directed": True}, "directed"),
        ("rlr", {"kind": "cumulative"}, "no finite total"),
        ("xnn", {"parameters": {"a": 0}}, "does not converge"),
    ],
)
def test_what_cannot_be_drawn(model, options, message):
    with pytest.raises(symlink.InputError, match=message):
        symlink.plot(model, **options)


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")])
def test_the_command_writes_the_format_of_the_name(tmp_path, name, start):
    run = CliRunner().invoke(main, ["plot", "ra", "--kind", "beta", "-o", str(tmp_path / name)])
    assert run.exit_code == 0 and (tmp_path / name).read_bytes().startswith(start)


def test_the_command_leaves_no_file_on_bad_input(tmp_path):
    for arguments in (["ra", "-o", "a.gif"], ["gnr", "-o", "a.png"], ["paper", "--size", "9", "-o", "all"]):
        *options, name = arguments
        assert CliRunner().invoke(main, ["plot", *options, str(tmp_path / name)]).exit_code == 2
    assert not list(tmp_path.iterdir())
