"""Which format a file is in, by the marks that it bears, and the reader for each."""

import json
import re
from collections.abc import Callable

from symlink.errors import InputError
from symlink.networks.graphs.graph import Listing
from symlink.networks.graphs.reading.formats import line_formats, matrix_market, xml_graphs
from symlink.networks.graphs.reading.formats.dot import read_dot
from symlink.networks.graphs.reading.formats.gml import read_gml
from symlink.networks.graphs.reading.formats.pajek import read_pajek
from symlink.networks.graphs.reading.formats.ucinet import read_dl
from symlink.networks.graphs.reading.hints import TABLE_FORMATS, Hints
from symlink.networks.graphs.reading.plain_data import from_data
from symlink.networks.graphs.reading.tables.shapes import read_table

_READERS: dict[str, Callable[[str], Listing]] = {
    "mtx": matrix_market.read_matrix_market,
    "gml": read_gml,
    **dict.fromkeys(("graphml", "gexf", "xgmml"), xml_graphs.read_xml),
    "pajek": read_pajek,
    "dl": read_dl,
    "dot": read_dot,
    "tgf": line_formats.read_tgf,
    "lgl": line_formats.read_lgl,
    "dimacs": line_formats.read_dimacs,
}

_GAP = r"(?:\s|/\*.*?\*/|//[^\n]*)*+"
# Each is matched at the start of the text, below any comments. The first that fits decides.
_MARKS = {
    "graphml": r"<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf|graph|gxl|html)[\s>])",
    "json": r'\{\s*["}]|\[\s*[\[{]',
    "dot": rf'(?is){_GAP}(strict\s+)?(di)?graph\b{_GAP}("[^"]*"|[^\s{{]+)?{_GAP}\{{(?!\'\w+\': |\}})',
    "gml": r"(?s)(.{0,2000}?\s)?graph\s*\[",
    "pajek": r"(?is)(.{0,2000}?\n)?[ \t]*\*vertices\s",
    "dl": r"(?i)dl[\s,]+(n[rcm]?\s*[=\s,]\s*\d|format\b)(?s:.*?)\bdata\s*:",
    "dimacs": r"(c\b.*\n\s*)*+p\s+(edges?|col|sp|max|min|asn|mat|tw|ds|cnf)\s+\d+[ \t]+\d+\s",
}
_OTHER_TEXT = {
    "GDF": r"(?i)nodedef>",
    "Netdraw VNA": r"(?i)\*(node|tie) (data|properties)",
    "Tulip TLP": r"\(tlp\b",
    "LEDA": r"LEDA\.GRAPH",
    "graph6 or sparse6": r">>(di)?(graph|sparse)6<<|[:&]?[?-~]{2,}\s*\Z",
    "RDF Turtle": r"(?i)@(prefix|base)\s",
    "Mermaid": r"(flowchart|graph)[ \t]+(TB|TD|BT|LR|RL)\b(?s:.*?)(--|==|-\.)[->]",
    "YAML": r"(---\s*)?(\w+:.*\n)*(nodes|edges|links):[ \t]*\n\s*- |!!python/",
    "Network Workbench": r"(?i)\*nodes\b.*\n\s*id\*int",
    "Harwell-Boeing": r".*\n[ \d]+\n[RCPIrcpi][SUHZRsuhzr][AEae] +\d+ +\d+ +\d+",
    "Newick": r"\(+[^\s()]*,\S*\)[^\s()]*;\s*\Z",
    "a pointer of Git LFS, not the file itself": r"version https://git-lfs",
}
_OTHER_BINARY = {
    "an old Excel workbook (xls), or one with a password": rb"\xd0\xcf\x11\xe0",
    "a MATLAB file": rb"MATLAB \d\.\d MAT-file",
    "HDF5": rb"\x89HDF",
    "a NumPy array (npy)": rb"\x93NUMPY",
    "a Python pickle": rb"\x80[\x02-\x05]",
    "Parquet": rb"PAR1[\x00-\x08\x15]",
    "Arrow or Feather": rb"ARROW1\0",
    "R data": rb"RD[ABX][23]\n|X\n\0\0\0",
    "graph-tool's binary format (gt)": rb"\xe2\x9b\xbe gt",
    "an SQLite database": rb"SQLite format 3\0",
    "a PDF document": rb"%PDF-\d",
    "a 7-Zip archive": rb"7z\xbc\xaf",
    "a RAR archive": rb"Rar!\x1a",
    "compressed with Zstandard": rb"\x28\xb5\x2f\xfd",
    "an archive inside an archive": rb"PK\x03\x04",
}


def _unsupported(name: str) -> InputError:
    return InputError(f"This is {name}, which cannot be read. Save the network as CSV, GraphML or GML.")


def refuse_binary(data: bytes) -> None:
    for name, mark in _OTHER_BINARY.items():
        if re.match(mark, data):
            raise _unsupported(name)


def _content(text: str) -> str:
    return re.sub(r"(?m)^[ \t]*([#%]|//).*", "", text[:100_000]).lstrip()


def announced_format(text: str) -> str | None:
    if re.match(r"(?i)\s*%+ *MatrixMarket", text[:100_000]):
        return "mtx"
    content = _content(text)
    return next((name for name, mark in _MARKS.items() if re.match(mark, content)), None)


def read_text(text: str, suffix: str, hints: Hints) -> Listing:
    """`suffix` is the end of the file's name. It only decides between readings that the text allows."""
    name = hints.format if hints.format and not _is_json_table(text, hints) else announced_format(text)
    if name is None:
        content = _content(text)
        for other, mark in _OTHER_TEXT.items():
            if re.match(mark, content):
                raise _unsupported(other)
        if hints == Hints():
            name = line_formats.recognise(text, suffix) or matrix_market.recognise(text, suffix)
    if name is None or name in TABLE_FORMATS:
        return read_table(text, suffix, hints)
    if name == "json":
        return from_data(_json(text), hints if hints.format != "json" else Hints())
    hints.refuse_layout("a file in a format of its own")
    return _READERS[name](text)


def _is_json_table(text: str, hints: Hints) -> bool:
    """JSON may hold a matrix or a list, so the option then says which."""
    return hints.format in TABLE_FORMATS and announced_format(text) == "json"


def _json(text: str) -> list[object] | dict[str, object]:
    """One JSON value, or a list of those that stand one a line."""
    decoder, values, at = json.JSONDecoder(strict=False), [], 0
    gap = re.compile(r"(\s+|(#|//).*)*+")
    try:
        while (at := gap.match(text, at).end()) < len(text):  # type: ignore[union-attr]
            value, at = decoder.raw_decode(text, at)
            values.append(value)
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not valid JSON: {error}.") from None
    return values[0] if len(values) == 1 and isinstance(values[0], list | dict) else values
