"""One graph saved in many ways, by the libraries that users save with where there is one."""

import csv
import io
import json
import zipfile

import networkx as nx
import numpy as np
import scipy.io


def labeled_edges(instance):
    return {frozenset(instance.labels[v] for v in edge) for edge in instance.graph.edges()}


def _lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def _from_one(graph):
    return [(u + 1, v + 1) for u, v in graph.edges]


def _saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue().decode()


def table(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def _named(graph):
    return [(f"Salle é{u}", f"Salle é{v}") for u, v in graph.edges]


def dimacs(graph, problem="edge"):
    return _lines(
        [("c", "é"), ("p", problem, len(graph), graph.size()), *[("e", *e) for e in _from_one(graph)]]
    )


def dimacs_binary(graph):
    preamble = f"c binary\np edge {len(graph)} {graph.size()}\n".encode()
    rows = [np.packbits([graph.has_edge(u, v) for v in range(u + 1)]).tobytes() for u in range(len(graph))]
    return b"%d\n" % len(preamble) + preamble + b"".join(rows)


def metis(graph):
    return _lines([(len(graph), graph.size()), *[[u + 1 for u in graph[v]] for v in range(len(graph))]])


def hueffner(graph):
    names = _lines([f"v{v}"] for v in graph)
    edges = _lines((f"v{u}", f"v{v}") for u, v in graph.edges)
    counts = f"# Number of Vertices\n{len(graph)}\n# Number of Edges\n{graph.size()}\n"
    return f"# Graph Name\nsome graph\n{counts}# Vertex names\n{names}# Edges\n{edges}# EOF\n"


def _matrix(graph):
    return nx.to_numpy_array(graph, nodelist=range(len(graph)), dtype=int)


def _market(matrix, symmetry):
    return _saved(lambda file: scipy.io.mmwrite(file, matrix, symmetry=symmetry))


def _labeled_matrix(graph):
    names = [f"v{v}" for v in range(len(graph))]
    return table([["", *names], *([name, *row] for name, row in zip(names, _matrix(graph), strict=True))])


# name: (format, suffix, the label of vertex 0 without its prefix, writer). These keep isolated vertices.
WHOLE = {
    "dimacs": ("dimacs", ".col", 1, dimacs),
    "p col": ("dimacs", ".clq", 1, lambda g: dimacs(g, "col")),
    "binary": ("dimacs-binary", ".col.b", 1, dimacs_binary),
    "pace": ("pace", ".gr", 1, lambda g: _lines([("p td", len(g), g.size()), *_from_one(g)])),
    "metis": ("metis", ".graph", 1, metis),
    "hueffner": ("hueffner", ".graph", 0, hueffner),
    "mtx": ("mtx", ".mtx", 1, lambda g: _market(scipy.sparse.coo_array(_matrix(g)), "symmetric")),
    "mtx general": ("mtx", ".mtx", 1, lambda g: _market(scipy.sparse.coo_array(_matrix(g)), "general")),
    "mtx array": ("mtx", ".mtx", 1, lambda g: _market(_matrix(g), "symmetric")),
    "mtx full array": ("mtx", ".mtx", 1, lambda g: _market(_matrix(g) * 1.0, "general")),
    "gml": ("gml", ".gml", 0, lambda g: "\n".join(nx.generate_gml(g))),
    "graphml": ("graphml", ".graphml", 0, lambda g: _saved(lambda file: nx.write_graphml_xml(g, file))),
    "gexf": ("gexf", ".gexf", 0, lambda g: "\n".join(nx.generate_gexf(g))),
    "pajek": ("pajek", ".net", 0, lambda g: "\n".join(nx.generate_pajek(g))),
    "json": ("json", ".json", 0, lambda g: json.dumps(nx.node_link_data(g, edges="links"), indent=1)),
    "dot": ("dot", ".gv", 0, lambda g: f"graph {{\n{_lines(zip(g))}{_lines(g.edges, ' -- ')}}}\n"),
    "graph6": ("graph6", ".g6", 0, lambda g: nx.to_graph6_bytes(g, header=False).decode()),
    "sparse6": ("graph6", ".s6", 0, lambda g: nx.to_sparse6_bytes(g).decode()),
    "matrix": ("matrix", ".txt", 0, lambda g: _saved(lambda file: np.savetxt(file, _matrix(g)))),
    "labeled matrix": ("matrix", ".csv", 0, _labeled_matrix),
    "adjlist": ("adjlist", ".adjlist", 0, lambda g: "\n".join(nx.generate_adjlist(g))),
    "snap": (
        "edgelist",
        ".txt",
        0,
        lambda g: f"# Nodes: {len(g)} Edges: {g.size()}\n" + _lines(g.edges, "\t"),
    ),
}
# These know only the vertices that have an edge.
EDGES_ONLY = {
    "no p line": ("dimacs", ".col", 1, lambda g: _lines(("e", *edge) for edge in _from_one(g))),
    "from 0": ("edgelist", ".edges", 0, lambda g: _lines(g.edges)),
    "from 1": ("edgelist", ".edges", 1, lambda g: _lines(_from_one(g))),
    "named": ("edgelist", ".edges", 0, lambda g: _lines((f"v{u}", f"v{v}") for u, v in g.edges)),
    "networkx": ("edgelist", ".edgelist", 0, lambda g: _saved(lambda file: nx.write_edgelist(g, file))),
    "savetxt": ("edgelist", ".edges", 0, lambda g: _saved(lambda file: np.savetxt(file, list(g.edges)))),
    "csv": ("csv", ".csv", 1, lambda g: table(_from_one(g))),
    "tsv": ("csv", ".tsv", 0, lambda g: table([("from", "to"), *_named(g)], delimiter="\t")),
    "gephi": (
        "csv",
        ".csv",
        0,
        lambda g: table([("Source", "Target", "Type", "Id"), *((*e, "Undirected", 7) for e in g.edges)]),
    ),
    "pandas": ("csv", ".csv", 0, lambda g: table([("", 0, 1), *((i, *e) for i, e in enumerate(_named(g)))])),
    "r": ("csv", ".csv", 0, lambda g: table([("from", "to"), *_named(g)], quoting=csv.QUOTE_ALL)),
    "excel": (
        "csv",
        ".csv",
        0,
        lambda g: table(
            [("Conflicts, 2031", "", ""), ("",) * 3, ("", "Room 1", "Room 2")]
            + [("", *edge) for edge in _named(g)]
            + [("",) * 3],
            delimiter=";",
        ),
    ),
}
WRITERS = WHOLE | EDGES_ONLY


def summary(instance):
    """As "a-b b-c d": the edges, then the isolated vertices."""
    edges = sorted("-".join(sorted(map(str, edge))) for edge in labeled_edges(instance))
    return " ".join(edges + [str(instance.labels[v]) for v in np.flatnonzero(instance.graph.degrees == 0)])


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def opendocument(sheets, row_attributes=""):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(
            f"<table:table-row {row_attributes}>{''.join(map(cell.format, r))}</table:table-row>"
            for r in rows
        )
        + "</table:table>"
        for name, rows in sheets.items()
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{tables}</office:document-content>",
        }
    )
