import io
import json
import tarfile
import zipfile

import networkx as nx
import openpyxl
import pytest

from symlink import InputError

PATH = "a-b b-c d"


def labelled(kind=nx.Graph):
    graph = kind([("a", "b"), ("b", "c")])
    graph.add_node("d")
    return graph


@pytest.mark.parametrize(
    "text",
    [
        'Creator "igraph"\ngraph [ comment "node [ id 9 ]\n\n" node [ id 0 label "a" _pos "1, 2" x 1e-05 ]\n'
        'node [ id "x y" label "b" graphics [ w NaN ] ] node [ id 2 label "&#99;" ] node [ id 3 label "d" ]\n'
        '# remark\nedge [ id 0 source 0 target "x y" w -Inf ] edge [ id 0 source "x y" target 2 key 0 ] ]',
        '<graphml><key id="k" attr.type="vector_float"/><graph><node id="a"><data key="k"><node id="z"/>'
        '</data><graph><node id="b"><graph><node id="d"/></graph></node><edge source="a" target="b"/>'
        '</graph></node><node id="c"><port name="p"/></node><edge source="b" target="c" targetport="p"/>'
        "</graph></graphml>",
        '<gexf xmlns="http://gexf.net/1.3"><graph><nodes><node id="0" label="a"><nodes>'
        '<node id="1" label="b"/></nodes></node><node id="c"/><node id="d"/></nodes><edges>'
        '<edge source="0" target="1" type="mutual"/>'
        '<edge source="1" target="c" type="directed"/></edges></graph></gexf>',
        '<graph directed="1"><node id="1" label="a"/><node id="b"/><node id="c"/><node id="d"/>'
        '<edge source="1" target="b"/><edge source="b" target="c"/></graph>',
        "\n".join(nx.generate_gexf(labelled())),
        json.dumps(nx.node_link_data(labelled(), edges="links")),
        json.dumps(nx.node_link_data(labelled(nx.MultiDiGraph), edges="edges")),
        json.dumps(nx.adjacency_data(labelled())),
        json.dumps(nx.cytoscape_data(labelled())),
        json.dumps(nx.to_dict_of_lists(labelled())),
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "d"}],'
        '"links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}',
        '{"graph": {"nodes": {"a": {}, "b": {}, "c": {}, "d": {}}, "edges": [["a", "b"], ["b", "c"]]}}',
        '/* top */ strict Graph "G"\n{ node [shape=box]; rankdir=LR\n "a":p:n -- b [label=<<b>x</b>>, w=-1.5]'
        '\nsubgraph s { b -- {c} } // remark\n d [label="a -- \\"d\\""] }',
        "digraph { a, c -> b; d }",
        '*Network x\n*Vertices 4\n1 "a"\n2 b 0.1 0.2\n3 "c"\n4 "d"\n*Arcslist\n2 1 -3\n'
        "*Vector v\n*Vertices 4\n0.5",
        '*Vertices 4 1\n1 "b"\n2 "a"\n3 "c"\n4 "d"\n*Matrix\n1.0e+00 2 0.0e+00\n',
        "DL N=4\nlabels:\na,b,c,d\ndata:\n0 1 0 0 1 0\n1 0 0 1 0 0 0 0 0 0",
        "dl n 4 format=lowerhalf diagonal=absent\nlabels:\na b c d\ndata:\n1\n0 1\n0 0 0",
        "dl n=4\nlabels embedded\ndata:\na b c d\na 0100\nb 0010\nc 0000\nd 0000",
        "dl n=4, format=nodelist1\nlabels embedded\ndata:\nb a c\nd\nA B",
        'dl\nn = 4\nlabels:\n"a","b","c","d"\nformat = el1\ndata:\n1 2 0.5\n2 3\n3 4 0',
        "dl nr=1, nc=3 format=edgelist2\nrow labels:\nb\ncolumn labels:\na c d\ndata:\n1 1\n1 2",
        "1 a\n2 b\n3 c\n4 d\n#\n1 2 knows\n2 3\n",
        "# b\na 0.5\nc 2\n# a\n# d\n",
    ],
)
def test_formats_keep_every_node_and_link(read, spelt, text):
    assert spelt(read(text)) == PATH


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("c remark\np sp 3 1\na 2 1 7\n", "2>1 3"),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n1\n0\n0\n", "2>1"),
        ("3 3 1\n2 1 0.5\n", "2>1 3"),
        ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 directed 1 ] ]", "2>1"),
        ("digraph { -1 -> 2 -> {x y} }", "-1>2 2>x 2>y"),
        ('{"from": 1, "to": 2}\n{"from": 3, "to": 2}\n', "1>2 3>2"),
        ('{"1": [2], "2": [3]}', "1>2 2>3"),
        ("[[0, 1, 1], [0, 0, 0], [0, 0, 0]]", "0>1 0>2"),
        (
            '<graphml><graph edgedefault="directed"><edge source="a" target="b"/>'
            '<edge source="b" target="c" directed="false"/></graph></graphml>',
            "a>b b>c c>b",
        ),
    ],
)
def test_directions(read, spelt, text, expected):
    assert spelt(read(text, directed=True)) == expected


@pytest.mark.parametrize("kind", ["gml", "graphml", "pajek", "dot", "lgl"])
@pytest.mark.filterwarnings("ignore")
def test_what_igraph_writes(read, tmp_path, kind):
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph([(0, 1), (0, 2), (1, 2), (2, 3)], n=5)
    graph.vs["label"] = ["Zoë", 'b"b', "c&c", "d[", "e\\"]
    graph.vs["name"] = list("abcde")
    graph.es["weight"] = [1e-7, float("inf"), -2, 3]
    graph.write(str(tmp_path / "graph"), kind)
    assert sorted(read((tmp_path / "graph").read_bytes()).degrees) == [0, 1, 2, 2, 3]


def test_the_name_of_a_file_decides_only_between_possible_readings(read, spelt):
    assert spelt(read("a 1 b\nb -1 c\nd\n", name="x.sif")) == PATH
    assert spelt(read("A\tINTERACTION_TYPE\tB\tREF\na\tbinds\tb\tx\n", name="x.sif")) == "a-b"
    with pytest.raises(InputError, match="Line 1 .* a title"):
        read("My own network\na pp b\nb pp c\nc pp d\n", name="x.sif")
    assert spelt(read("a b 1\nb c 1\n", name="x.sif")) == "a-b b-c"
    assert spelt(read("1 2 3\n2 3 1\n", name="x.mtx")) == "1-2 2-3"
    assert spelt(read("1 2\n2 3\n3 1\n#\n1 3\n3 4\n")) == "1-2 1-3 2-3 3-4"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("nodedef>name VARCHAR\na\nedgedef>node1,node2\na,b", "GDF"),
        ("*Node data\nID\na\n*Tie data\nfrom to\na b", "VNA"),
        ('(tlp "2.0"\n(nodes 0 1)', "Tulip"),
        ("graph TD\na --> b", "Mermaid"),
        ("DQc\n", "graph6"),
        ("<gxl><graph/></gxl>", "GXL"),
        (b"MATLAB 5.0 MAT-file\0", "MATLAB"),
        (b"\xd0\xcf\x11\xe0\0", "xls"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ("<graphml><graph/><graph/></graphml>", "several"),
        ("graph { a -- b } graph { c -- d }", "several"),
        ("*Network a\n*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 2\n", "second network"),
        ("*Vertices 3\n*Matrix\n0 1 1\n1 0 0\n", "3 rows of 3"),
        ("dl n=2 nm=2\ndata:\n0 1 1 0 0 1 1 0", "several"),
        ("dl n=2 format=blockmatrix\ndata:\nrows 1", "blockmatrix"),
        ("dl n=3\ndata:\n0 1 1 0", "3 × 3"),
        ("dl n=2 format=edgelist1\ndata:\n1 2\n1 3", "Line 4"),
        ("graph {\na -- b\nb -- ;\n}", "Line 3"),
        ('{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "z"}]}', "not among the nodes"),
        ('{"nodes": [', "not valid JSON"),
        ("graph [ node [ id 5 ] edge [ source 5 target 7 ] ]", "target '7'"),
    ],
)
def test_what_is_not_read_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_archives_with_one_network(read, spelt):
    gml = "\n".join(nx.generate_gml(labelled()))
    assert (
        spelt(read(zipped({"x/x.gml": gml, "x/x.txt": "A path.", "__MACOSX/x": "", "README": "a b"}))) == PATH
    )
    assert spelt(read(zipped({"edges.csv": "a,b\nb,c", "nodes.csv": "id\na\nb\nc\nd"}))) == PATH
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w:bz2") as tar:
        for name in ("out.x", "meta.x"):
            entry = tarfile.TarInfo(name)
            entry.size = 3
            tar.addfile(entry, io.BytesIO(b"1 2"))
    assert spelt(read(data.getvalue())) == "1-2"
    with pytest.raises(InputError, match="'a.txt', 'b.txt'"):
        read(zipped({"a.txt": "1 2", "b.txt": "2 3"}))


def test_workbooks(read, spelt):
    links = [["Friends"], [], [None, "Source", "Target"], [None, "a", "b"], [None, "b", "c"]]
    assert spelt(read(workbook(Edges=links, Nodes=[["The members"], ["Id"], *map(list, "abcd")]))) == PATH
    matrix = [[None, *"abcd"], ["a", None, 1], ["b", 1, None, 0.5], ["c", None, 0.5], ["d"]]
    assert spelt(read(zipped({"x.xlsx": workbook(Ties=matrix, Notes=[["By Zoë"]])}))) == PATH
    with pytest.raises(InputError, match="'May', 'June'"):
        read(workbook(May=[[1, 2]], June=[[2, 3]]))


@pytest.mark.parametrize(
    ("codec", "name", "nodes"),
    [
        ("cp932", "Shift-JIS", ["田中", "ポール", "鈴木"]),  # the second byte of ポ is a bar
        ("gbk", "GBK", ["张伟", "王芳", "李娜"]),
        ("big5", "Big5", ["張偉", "王芳", "李娜"]),
        ("euc_kr", "EUC-KR", ["김민준", "이서연", "박지호"]),
        ("euc_jp", "EUC-JP", ["たなか", "スズキ", "佐藤"]),
    ],
)
def test_east_asian_code_pages_are_named(read, codec, name, nodes):
    graph = read("{0}|{1}\n{1}|{2}\n{2}|{0}\n".format(*nodes).encode(codec))
    assert list(graph.names) == nodes
    assert "East Asian code page" in graph.notes[-1] and name in graph.notes[-1]


def test_accents_are_not_taken_for_east_asian_text(read):
    assert "Windows-1252" in read("Åke,O’Day\nO’Day,Müller\nMüller,Åke".encode("cp1252")).notes[-1]
