import pytest

from symlink import InputError
from symlink.networks.models.catalogue import load_model

GROWTH = {"kind": "add node"}


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ({"kind": "remove nodes"}, "Event 2 has the unknown kind .* Did you mean 'remove node'"),
        ({"rate": 1}, "Event 2 needs a 'kind'"),
        ({"kind": "remove node", "kernel": "k"}, r"event 2 \(remove node\): There is no key 'kernel'"),
        ({"kind": "rewire", "rate": -1}, r"event 2 \(rewire\): A rate cannot be negative"),
        ({"kind": "rewire", "rate": "k"}, r"event 2 \(rewire\): Only a kernel"),
        ({"kind": "rewire", "rate": [1]}, "a number or a formula"),
        ({"kind": "add link", "kernel": "3 - k"}, r"event 2 \(add link\): .* at degree 3 it is 0"),
        ({"kind": "rewire", "kernel": "k - 1/2"}, "at degree 0 it is -1/2"),
        ({"kind": "rewire", "kernel": "Min(1, 1/k)"}, "at degree 0 it is undefined"),
        ({"kind": "add node", "links": "3/2"}, "whole number from 0"),
    ],
)
def test_a_bad_event_is_named(second, words):
    with pytest.raises(InputError, match=words):
        load_model([GROWTH, second])


def test_a_file_lists_events_with_parameters(tmp_path):
    path = tmp_path / "model.toml"
    path.write_text('[[events]]\nkind = "add node"\nlinks = "m"\n[[events]]\nkind = "rewire"\nrate = "p"\n')
    assert [event.links for event in load_model(path, parameters={"m": 3}).events] == [3, 0]
    assert [str(symbol) for symbol in load_model(path, symbolic=["m"]).free] == ["m", "p"]
    assert load_model(path, parameters={"p": 0}).family == "growth"
