"""Tables that are not plain edge lists. In the texts, a slash ends a line."""

import json
import re

import networkx as nx
import numpy as np
import pytest

import symlink
from symlink import InputError
from symlink.networks.graphs.reading.sources import load_graph

NUMBERS, WORDS = "1-2 1-3 2-3 3-4", "a-b a-c b-c c-d"


def rows(pattern, names="abcd"):
    links = [(0, 1), (0, 2), (1, 2), (2, 3)]
    return "/".join(pattern.format(names[a], names[b], row=at) for at, (a, b) in enumerate(links))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 1 1 0/1 0 1 0/1 1 0 1/0 0 1 0", NUMBERS),
        ("3 3/0 3 7/3 0 0/7 0 0", "1-2 1-3"),
        ("0,1,1/1,0,0/1,0,0", "1-2 1-3"),
        ("0,3,4,0,/3,0,5,0,/4,5,0,7,/0,0,7,0,", NUMBERS),
        ("0;0,5;1,5;0/0,5;0;2;0/1,5;2;0;1/0;0;1;0", NUMBERS),
        ("0e+00 5e-01 1e+00 0/0 0 1 0/0 0 0 1/0 0 0 0", NUMBERS),
        ("A title/4/0 2 1 inf/2 0 1 inf/1 1 0 9/inf inf 9 0", NUMBERS),
        (",a,b,c,d,e/a,0,1,1,0,0/b,1,0,1,0,0/c,1,1,0,1,0/d,0,0,1,0,0/e,0,0,0,0,0", WORDS + " e"),
        ("who,d,c,b,a/a,,x,x,/b,,x,,/c,x,,,/d,,,,", WORDS),
        ("a b c d/a NA 1 1 0/b 1 NA 1 0/c 1 1 NA 1/d 0 0 1 NA", WORDS),
        ("a,b,c,d/0,1,1,0/1,0,1,0/1,1,0,1/0,0,1,0", WORDS),
        ("a,0,1,1,0/b,1,0,1,0/c,1,1,0,1/d,0,0,1,0", WORDS),
        ("1,2,3,4/0,1,1,0/1,0,1,0/1,1,0,1/0,0,1,0", NUMBERS),
        ("\t1\t2\t3\t4/1\t\t1\t1\t/2\t1\t\t1\t/3\t1\t1\t\t1/4\t\t\t1\t", NUMBERS),
        (",V1,V2,V3,V4/1,0,1,1,0/2,1,0,1,0/3,1,1,0,1/4,0,0,1,0", NUMBERS),
        ("team,a,b,c,d,name/red,0,1,1,0,a/red,1,0,1,0,b/blue,1,1,0,1,c/red,0,0,1,0,d", WORDS),
        ("1 2 3/2 3/3 4/4/5", NUMBERS + " 5"),
        ("4/1 2 3/2 1 3/3 1 2 4/4 3", NUMBERS),
        ("1 2 3 4/2 3 4/3 4", "1-2 1-3 1-4 2-3 2-4 3-4"),
        ("1 2 3/2 1 3/3 1 2", "1-2 1-3 2-3"),
        ("Friends of each/a: b, c/b: c/c: d/d:", WORDS),
        ("a: ['b', 'c']/b: ['c']/c: ['d']", WORDS),
        ("1\t2,3/2\t3/3\t4", NUMBERS),
        ('node,neighbours/a,"b,c"/b,c/c,d', WORDS),
        ("a;b;c/b;c;/c;d;/d;;", WORDS),
        (rows("{} -> {}"), WORDS),
        (rows("{} -- {}", "1234"), NUMBERS),
        (rows("{} likes {}"), WORDS),
        ("a pp b c/b pd c/c pp d/e", WORDS + " e"),
        ("a b\tpp\tc d/c d\tpp\te", "a b-c d c d-e"),
        (",0,1/" + rows("{row},{},{}", "1234"), NUMBERS),
        (",who,whom/" + rows("{row},{},{}"), WORDS),
        ("0,1/" + rows("{},{}"), WORDS),
        ('"from" "to"/' + rows('"1{row}" "{}" "{}"'), WORDS),
        ("# t i j/" + rows("{row} {} {}", "1234"), NUMBERS),
        ("# links from here to there/" + rows("{} {} 7 8 9"), WORDS),
        ("who,whom,from,to/" + rows("{},{},200{row},201{row}", "1234"), NUMBERS),
        ("start,end,source,target/" + rows("200{row},201{row},{},{}"), WORDS),
        ("end,start,who,whom/" + rows("201{row},200{row},{},{}"), WORDS),
        ("node1_id,node1_name,node2_id,node2_name/" + rows("{0},x{row},{1},y{row}"), WORDS),
        ("index,0,1/" + rows("{row},{},{}", "1234"), NUMBERS),
        ("0,1,/" + rows("{},{},"), WORDS),
        ("p q 1 2/q r 1 3", "p-q q-r"),
        ("road,type,start,end/" + rows("A{row},paved,{},{}", "1234"), NUMBERS),
        ("u_id,u_name,v_id,v_name/" + rows("{0},x{0},{1},x{1}"), WORDS),
        ("source_name,source_id,target_name,target_id/" + rows("same,{},same,{}"), WORDS),
        ("year,country1,country2/" + rows("1999,{},{}"), WORDS),
        ("date,caller,callee/" + rows("2020-01-0{row},{},{}"), WORDS),
        ("home,away,score1,score2/" + rows("{},{},{row},1"), WORDS),
        (rows('{} {} "May 3, 2016"'), WORDS),
        ("1 2 3/2 3 1/3 1 2", "1-2 1-3 2-3"),
        ("1 0 1/2 0 1/3 0 1/4 0 1", "0-1 0-2 0-3 0-4"),
        ("0,1/1,2/2,3", "0-1 1-2 2-3"),
    ],
)
def test_one_plausible_reading(read, spelt, text, expected):
    assert spelt(read(text.replace("/", "\n"))) == expected


def options_in(message):
    found = re.search(r"--input-format (\w+)|--columns (\d),(\d)", message)
    return {"format": found[1]} if found[1] else {"columns": (int(found[2]), int(found[3]))}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 1 5/2 0 3/1 2 0", "1-2 1-3 2-3"),
        (",x,y,z/a,1,1,0/b,0,1,1", "a-x a-y b-y b-z"),
        ("1 1 0 0/0 1 1 0/0 0 0 1", "1-1 1-2 2-2 2-3 3-4"),
        ("1 2 3/2 3/3 4", NUMBERS),
        (rows("10{row} {} {}", "1234"), NUMBERS),
        (rows("e {} {}", "1234"), NUMBERS),
        (rows("{row},{},{}"), WORDS),
        (rows("2020-01-01,{},{}"), WORDS),
        (rows("{0},x{0},{1},x{1}"), WORDS),
        ("a likes b/a hates c/b likes c/c hates d", WORDS),
        ("person,firm,start,end/a,x,2000,2005/a,y,2005,2010/b,y,2001,2005", "a-x a-y b-y"),
        ("2 3 3/1 1 5/1 2 5/2 3 5", "1-1 1-2 2-3"),
    ],
)
def test_the_first_advice_gives_the_likely_reading(read, spelt, text, expected):
    text = text.replace("/", "\n")
    with pytest.raises(InputError, match="may be") as refusal:
        read(text)
    assert spelt(read(text, **options_in(str(refusal.value)))) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1 1 0/1 0 1/1 1 0 1/0 0 1 0", "Line 2"),
        (",a,b,c,d/a,0,1,1,0/b,1,0,1,0/c,1,1,0,1", "lacks its row"),
        ("0 ? 1 0/1 0 1 0/1 1 0 1/0 0 1 0", "Line 1"),
        (",a,b,Total/a,0,1,1/b,1,0,1/Total,1,1,2", "totals"),
        ("0/5 0/4 2 0/7 8 2 0", "triangle"),
        ("4 4/2 3/1 3/1 2 4/3", "METIS"),
        ("1 2 2 3/2 2 1 3/3 3 1 2 4/4 1 3", "degree of each node"),
        ("1 2,5 3,7/2 3,1/3 4,2", "with weights"),
        ("a 2/b {}/c {}/b 1/c {}", "multi-line"),
        ("Id,Label/n1,Ann/n2,Bo/n3,Cy", "table of nodes"),
        ("(0, 0) (0, 1)/(0, 1) (1, 1)", "brackets"),
    ],
)
def test_what_would_be_misread_is_named_without_advising_columns(read, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(text.replace("/", "\n"))
    assert "--columns 1,2" not in str(refusal.value)


def test_options_that_contradict_the_file_or_each_other(read, spelt):
    matrix = "0 1 1\n1 0 0\n1 0 0\n"
    for hints, message in [
        ({"columns": (1, 2)}, "is an adjacency matrix"),
        ({"columns": (1, 2), "format": "matrix"}, "applies to edge lists"),
        ({"format": "matirx"}, "Did you mean 'matrix'"),
        ({"format": "gml"}, "not valid GML"),
    ]:
        with pytest.raises(InputError, match=message):
            read(matrix, **hints)
    assert spelt(read(matrix, format="csv")) == "1-2 1-3"
    assert spelt(read(matrix, format="Edge-List")) == "0-1"


def test_direction_of_matrices(read, spelt):
    assert spelt(read(",a,b,c\nb,0,0,1\na,0,1,0\nc,0,0,0", directed=True)) == "a>b b>c"
    symmetric = read("1 1 0\n1 0 1\n0 1 0")
    assert (symmetric.repeats, symmetric.self_loops) == (0, 1)


def test_files_longer_than_the_sample(read):
    graph = nx.gnm_random_graph(450, 900, seed=1)
    matrix = "\n".join(",".join(map(str, row)) for row in nx.to_numpy_array(graph, dtype=int).tolist())
    for text in (matrix, "\n".join(nx.generate_adjlist(graph))):
        assert sorted(read(text).degrees) == sorted(k for _, k in graph.degree)
    links = np.random.default_rng(0).integers(1, 60, (3000, 3))
    hub_first = [(0, 1000 + at, at % 50) for at in range(500)] + links.tolist()
    assert read("\n".join("{} {} {}".format(*link) for link in hub_first)).nodes == 560


@pytest.mark.parametrize("separator", ",\t ")
def test_a_quoted_name_may_hold_a_line_break(read, spelt, separator):
    graph = read('a|"b\nb"\n"b\nb"|c\nc|a\nc|d\n'.replace("|", separator))
    assert spelt(graph) == "a-b\nb a-c b\nb-c c-d"


def test_the_option_reaches_the_reader(tmp_path):
    (path := tmp_path / "two").write_text("0 1\n1 1\n1 0\n")
    assert symlink.network(path, input_format="biadjacency").details["links"] == 4


def test_awkward_files(shared):
    folder = shared / "networks" / "awkward"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        graph = load_graph(folder / name)
        ends = graph.degrees[np.concatenate([graph.links, graph.links[:, ::-1]])]
        found = {"nodes": graph.nodes, "links": len(graph.links), "assortativity": np.corrcoef(ends.T)[0, 1]}
        assert found == pytest.approx(expected), name
