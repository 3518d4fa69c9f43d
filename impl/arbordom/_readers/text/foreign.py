"""Formats that are known and not read, so that none of them passes for an edge list."""

from __future__ import annotations

import re

_EXPORT = "which is not read; export an edge list or GraphML"
_BINARY = {
    rb"PK\x03\x04(?s:.{26})\w+\.npy": f"a NumPy or SciPy .npz archive, {_EXPORT}",
    rb"PK\x03\x04(?s:.{26})mimetype": "an OpenDocument file; save the sheet as .xlsx or CSV",
    rb"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    rb"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls); save the sheet as .xlsx or CSV",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; pipe it in with `zstd -dc FILE | arbordom run -`",
    rb"(?s).{257}ustar[\x00 ]": "a tar archive; unpack it, and name the graph's file inside",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7-Zip or RAR archive; unpack it, and name the graph's file inside",
    rb"\x93NUMPY": f"a NumPy .npy array, {_EXPORT}",
    rb"\x80[\x02-\x05]": f"a Python pickle, {_EXPORT}",
    rb"MATLAB \d\.\d MAT-file": f"a MATLAB file, {_EXPORT}",
    rb"\x89HDF": f"an HDF5 file, {_EXPORT}",
    rb"ARROW1\x00|FEA1\x00": "an Arrow (Feather) file, which is not read; save it as Parquet or CSV",
    rb"SQLite format 3\x00": f"an SQLite database or a GeoPackage, {_EXPORT}",
    rb"RD[AX]\d\n|X\n\x00\x00\x00": f"an R data file, {_EXPORT}",
    rb"<stata_dta>|[\x72\x73][\x01\x02]\x01": f"a Stata file, {_EXPORT}",
    rb"\xe2\x9b\xbe gt": f"a graph-tool file, {_EXPORT}",
    rb"\x00\x00\x27\x0a\x00\x00": f"a shapefile, {_EXPORT}",
    rb"(?s).{6}OSMHeader": f"OpenStreetMap PBF, {_EXPORT}",
    rb"%PDF-\d": f"a PDF document, {_EXPORT}",
}
# Each is matched at the first line that is neither blank nor a comment.
_TEXT = {
    r"DGS00\d\s": "GraphStream DGS",
    r"(?i:dl[\s,]+(n|nr|nc|nm|format)\s*=|dl\s*\n\s*(n|nr|format)\b)": "UCINET DL",
    r"(?i:dl\s+n\s+\d+\s+(format|data|labels))": "UCINET DL",
    r"(?i:nodedef>)": "GUESS GDF",
    r"(?i:\*(node (data|properties)|tie data))": "Netdraw VNA",
    r"LEDA\.GRAPH": "LEDA",
    r"\(tlp\s": "Tulip TLP",
    r"(?i:\*nodes[^\n]*\s+id\*int)": "Network Workbench NWB",
    r"@nodes\s*\n": "LEMON LGF",
    r"(?i:33D32945 STP|SECTION (Graph|Comment)\s*\n)": "SteinLib STP",
    r"NAME ?:.*\n(.*\n){0,5}?(TYPE|DIMENSION) ?:": "TSPLIB",
    r"format-version: ": "an OBO ontology",
    r"(>>digraph6<<)?&[?-~]+\n": "digraph6",
    r".*\n[ \d]+\n[RCPIrcpi][SUHZRsuhzr][AEae] +\d+ +\d+ +\d+.*\n *\(": "Harwell-Boeing",
    r"\\(begin\{|documentclass)": "LaTeX",
    r"(graph|flowchart) (TD|TB|LR|RL|BT);?\s*\n.*(--|==)": "Mermaid",
    r"(---\s*\n)?(!!python/|(nodes|edges|links|directed):.*\n\s*(- |\w+:))": "YAML",
    r"[╙╟][─━]|\+-- \S": "a graph drawn as text",
    r"(.*\n){0,20}?\$(node_\(\d+\) set |ns_? at |god_ set-dist )": "an ns-2 movement script",
    r"NumberOfNodes:": "a benchmark with sections of positions, weights and connections",
    r"\$VISION": "a PTV Visum file",
    r"(?i:<!doctype html|<html|<table[\s>])": "a web page",
    r"version https://git-lfs": "a Git LFS pointer",
}
# These are tables, if the user says which columns to take.
_TABULAR = {
    r"H\tVN:Z:|S\t\S+\t[ACGTN]{20}": "GFA",
    r"@(prefix|base)\s+\S*\s*<|(<\w+:\S+>|_:\S+) <\w+:\S+> .*\.\s*\n": "RDF",
    r"(?=.*\btrip_id\b).*\bstop_sequence\b": "a GTFS timetable",
}
_SUFFIXES = {".tgf": "Trivial Graph Format", ".lgl": "LGL", ".gmt": "GMT gene sets", ".nnf": "Cytoscape NNF"}
_PREAMBLE = re.compile(r"(?:\s++|[#%].*+)*+")


def binary_kind(start: bytes) -> str | None:
    """Say what a file with these first bytes is, and what to do about it."""
    return next((kind for magic, kind in _BINARY.items() if re.match(magic, start)), None)


def text_kind(text: str, suffix: str, *, tables_too: bool) -> str | None:
    """Say what a file with this start and suffix is, and what to do about it."""
    start = _PREAMBLE.sub("", text, count=1)[:10_000]
    known = _TEXT | _TABULAR if tables_too else _TEXT
    kind = next((kind for pattern, kind in known.items() if re.match(pattern, start)), _SUFFIXES.get(suffix))
    if re.match(r"(\d+( .*)?\n)+#\n\d+ \d", start) and _numbers_its_lines(start.partition("#\n")[0]):
        kind = _SUFFIXES[".tgf"]
    return kind and f"{kind}, {_EXPORT}"


def _numbers_its_lines(text: str) -> bool:
    """Whether the lines read like `1 Oslo`, `2 Voss`, and so are no edges."""
    rows = [line.split() for line in text.splitlines()]
    return all(row[0] == str(n) and not "".join(row[1:2]).isdecimal() for n, row in enumerate(rows, 1))
