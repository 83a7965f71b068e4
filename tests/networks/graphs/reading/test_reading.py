import bz2
import gzip
import lzma

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symlink import InputError

KITE = [(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (2, 4)]
PEOPLE = dict(enumerate(["Zoë Ash", "Bo Li", "Cy", "Di O'Day", "Émile"], 1))
WORDS = dict(enumerate(["zoë", "bo", "cy", "diana", "émile"], 1))


def lines(pattern, names=None):
    return "".join(pattern.format(*((names[a], names[b]) if names else (a, b))) + "\n" for a, b in KITE)


def pairs(links, names=None):
    return {frozenset(str(names[end] if names else end) for end in link) for link in links}


def assert_kite(graph, names=None):
    assert pairs(graph.names[graph.links]) == pairs(KITE, names)
    assert (graph.nodes, graph.repeats, graph.self_loops) == (5, 0, 0)


@pytest.mark.parametrize(
    "pattern",
    [
        "{} {}",
        "  {} \t  {} ",
        "{}\t{}",
        "{},{}",
        "{}, {}",
        "{} ; {}",
        "{}|{}",
        "{};{};0,5",
        "{} {} 0,5",
        "{}\t{}\t\t2020-01-01 10:00",
        "{},{},,",
        '"{}","{}"',
        '"{}" , "{}" ,"a, b"',
        '{},{},"two\nlines"',
        "'{}' '{}'",
        "{} {} {{'weight': 2, 'kind': 'x'}}",
        "{} {} # remark, with a comma",
        "{},{} # remark",
        "% remark\n\n{} {}\n# remark",
        "{};{}\n;",
    ],
)
@pytest.mark.parametrize("names", [None, WORDS], ids=["numbers", "words"])
def test_separators_comments_and_extra_columns(read, pattern, names):
    assert_kite(read(lines(pattern, names)), names)


@pytest.mark.parametrize("pattern", ["{},{}", "{}\t{}", '"{}" "{}"', "{};{};1,5"])
def test_names_with_spaces(read, pattern):
    assert_kite(read(lines(pattern, PEOPLE)), PEOPLE)


@pytest.mark.parametrize("pattern", ['"{}","{}"', "{};{}", "{}\t{}"])
def test_names_with_commas(read, pattern):
    names = {number: f"{word}, Jr" for number, word in WORDS.items()}
    assert_kite(read(lines(pattern, names)), names)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, newline):
    assert_kite(read(lines("{},{}", PEOPLE).replace("\n", newline).encode(encoding)), PEOPLE)


@pytest.mark.parametrize("library", [gzip, bz2, lzma])
def test_compression(read, library):
    packed = library.compress(lines("{} {}").encode())
    assert_kite(read(packed))
    with pytest.raises(InputError, match="Cannot read"):
        read(packed[:-9])


@pytest.mark.parametrize(
    ("top", "pattern", "names"),
    [
        ("source target", "{} {}", None),
        ("Network 1 of 7", "{} {}", None),
        ("Friends in the club\nu v", "{} {}", None),
        ("https://example.org/a,b.html", "{}\t{}", None),
        ("5 5 6", "{} {}", None),
        ("sep=;\nwho;whom", "{};{}", None),
        ("Export, May 2020\nFrom,To", "{},{}", PEOPLE),
        ("Friends,,\nwho,whom,strength", "{},{},3", PEOPLE),
        ("Friends in the club", "{} {}", WORDS),
        ("My friends\nperson_a person_b", "{} {}", WORDS),
        (",weight,Source,Target", "0,9,{},{}", None),
    ],
)
def test_titles_and_headers_are_skipped_and_reported(read, top, pattern, names):
    graph = read(f"{top}\n{lines(pattern, names)}")
    assert_kite(graph, names)
    assert all(any(repr(line) in note for note in graph.notes) for line in top.split("\n"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2\n2 3\n\n# remark\n7\n3 4\n", r"Line 5 \('7'\)"),
        ("1,2\n2,3\n3,\n3,4\n", "Line 3"),
        ("1,\n1,2\n2,3\n3,4\n", "Line 1"),
        ("1\t2\t5\n2\t3\t5\n3\t\t5\n3\t4\t5\n1\t4\t5\n", "Line 3"),
        ("1 2\n2 3\nTotal links\n3 4\n", "Line 3"),
        ("1 2 0.1\n2 3 0.2\n3 0.5\n3 4 0.1\n", "Line 3"),
        ("1,2\n2,3\n3,NA\n3,4\n", "Line 3"),
        ('a,b\nb,c\n"c,d\nd,a\n', "Line 3.*quotes"),
        ("from,to\na,b\nfrom,to\nb,c\n", "Line 3.*repeats the header"),
        ("Rome Oslo\nOslo Bern\nNew York Rome\nBern Rome\n", "Line 3"),
        ("a,#b\n#b,c\nc,a\n", "Line 2.*comment"),
        ("(1, 2)\n(2, 3)\n", "brackets"),
        ("1,2\n2 3\n3,4\n", "Line 2"),
        ("", "no links"),
        ("source,target\n", "no links"),
        ("1 1\n", "no link between"),
        ('{"nodes": []}', "no 'links' or 'edges'"),
        (b"PK\x03\x04", "archive"),
    ],
)
def test_what_cannot_be_read_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_bad_line_is_named_far_down_a_large_file(read):
    with pytest.raises(InputError, match="Line 100001 "):
        read("123456 654321\n" * 100_000 + "9\n1 2\n")


@pytest.mark.parametrize(
    ("content", "option", "hints", "names"),
    [
        ("wer,wen\n" + lines("{},{}", WORDS), "--header", {"header": True}, WORDS),
        ("5 6\n" + lines("{} {}").replace("5", "0"), "--header", {"header": True}, [0, 1, 2, 3, 4, 0]),
        (lines("{};{};a,b", WORDS), "--separator", {"separator": "semicolon"}, WORDS),
        ("id,x,y\n" + lines("7,{},{}"), "--columns", {"columns": (2, 3)}, None),
        (lines("{} likes {} 2020", WORDS), "--columns 1,3", {"columns": (1, 3)}, WORDS),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(read, content, option, hints, names):
    with pytest.raises(InputError, match=option):
        read(content)
    assert_kite(read(content, **hints), names)


def test_a_first_link_is_not_mistaken_for_a_header(read):
    assert len(read("source sink\nsource a\na sink\n").links) == 3
    assert len(read("node1 node2\nnode3 node4\nnode4 node5\n").links) == 3
    assert len(read("from,to\n" + lines("{},{}"), header=False, columns=(1, 2)).links) == 7
    doubtful = read("a b\nc d\ne f\ng h\n")
    assert len(doubtful.links) == 4 and "--header" in doubtful.notes[-1]


def test_spellings_of_numbers(read):
    assert_kite(read(lines("{},{}.0")))
    assert read("7 8\n007 8\n").nodes == 3
    assert read(f"{2**70} 1\n{2**70 + 1} 1\n").nodes == 3
    assert read(f"{2**62} -1\n{2**62 + 1} -1\n").nodes == 3


def test_spellings_of_words(read):
    assert read("Zo\u00eb A,b\nZoe\u0308\u00a0A,c\nb,c\n").nodes == 3
    cased = read("Ann,Bo\nann,Cy\nBo,Cy\n")
    assert cased.nodes == 4 and "'Ann' and 'ann'" in cased.notes[-1]


def test_repeats_loops_and_direction(read):
    content = "1 2\n2 1\n1 2\n3 3\n3 3\n"
    merged, directed = read(content), read(content, directed=True)
    assert (merged.nodes, len(merged.links), merged.repeats, merged.self_loops) == (3, 1, 2, 2)
    assert (len(directed.links), directed.repeats) == (2, 1)
    reversed_columns = read("target,source\n1,2\n", directed=True)
    assert reversed_columns.names[reversed_columns.links].tolist() == [[2, 1]]


def test_bipartite_files_keep_their_sides_apart(read):
    for top in ("% bip unweighted", "%%MatrixMarket matrix coordinate pattern general\n2 3 3"):
        graph = read(f"{top}\n1 1\n1 2\n2 3\n")
        assert (graph.nodes, len(graph.links), graph.self_loops) == (5, 3, 0)


@pytest.mark.parametrize("generate", [nx.generate_gml, nx.generate_graphml, nx.generate_pajek])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_formats_keep_isolated_nodes_and_count_repeats(read, generate, encoding):
    written = nx.relabel_nodes(nx.MultiGraph([*KITE, (2, 1), (5, 5)]), WORDS)
    written.add_node("alone")
    graph = read("\r\n".join(generate(written)).encode(encoding))
    assert pairs(graph.names[graph.links]) == pairs(KITE, WORDS)
    assert (graph.nodes, graph.repeats, graph.self_loops) == (6, 1, 1)


@pytest.mark.parametrize(
    "content",
    [
        "%%MatrixMarket matrix coordinate real symmetric\n% remark\n5 5 6\n" + lines("{1} {0} 0.5"),
        "%MatrixMarket\n\n5 5 6\n" + lines("{} {}") + "\n% end\n",
        "*Vertices 5\n*Edges\n" + lines("{} {} 1"),
        "% remark\n*Network kite\n*Vertices 5\n*Arcs\n*Edgeslist\n1 2 3\n2 3 4\n4 3 5\n",
        "*vertices 5\n*matrix\n0 1 1 0 0\n0 0 1 1 0\n0 0 0 1 0\n0 0 0 0 1\n0 0 0 0 0\n",
        'Creator "x"\ngraph\n[\n'
        + "".join(f"node [ id {node} ]\n" for node in range(1, 6))
        + lines("edge [ source {} target {} ]")
        + "]",
    ],
)
def test_dialects(read, content):
    assert_kite(read(content))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("%%MatrixMarket\n3 3 2\n1 2\n2 x\n", "Line 4"),
        ("%%MatrixMarket\n3 3 2\n1 2\n2 2.5\n", "Line 4"),
        ("%%MatrixMarket\n% remark\n3 3 2\n1 2\n2 9\n", "Line 5"),
        ("%%MatrixMarket\n3 3 1\n1 2\n2 3\n", "Line 4"),
        ("%%MatrixMarket\n3 3 3\n1 2\n2 3\n", "Truncated"),
        ("*Vertices 3\n*Edges\n1 2\n3\n", "Line 4"),
        ("*Vertices 3\n*Edges\n1 2\n3 4\n", "Line 4"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "not valid GML"),
        ("<graphml><graph>", "not valid GraphML"),
    ],
)
def test_damaged_formats(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


PIECES = [
    "1",
    "2",
    "03",
    "1.0",
    "a",
    "to",
    "from",
    *" \t,;\"'#%{\n\n\n",
    "*Vertices ",
    "*Edges",
    "%%MatrixMarket",
    *"0:[]}",
    "graph ",
    "dl n=2 data:",
]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join) | st.binary(max_size=30))
def test_any_file_gives_a_simple_graph_or_an_input_error(read, content):
    try:
        graph = read(content)
    except InputError:
        return
    assert len(pairs(graph.links)) == len(graph.links) > 0
    assert graph.links.max() < graph.nodes
