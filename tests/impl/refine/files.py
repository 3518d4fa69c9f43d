"""The real graph files, and the optimum of each one's final graph as HiGHS proved it."""

import numpy as np

from arbordom._readers import open_stream
from arbordom._readers.graph.edges import final_edges

OPTIMA = {
    "munmun_digg.undo.0.1.seq": 8_703,
    "wordassociation-2011.graph.seq": 2_473,
    "CollegeMsg.txt": 276,
    "soc-sign-bitcoinotc.csv": 773,
    "as20000102.txt": 656,
    "Contacts_Hospital.csv": 3,
    "out.sociopatterns-infectious": 47,
    "hep-th.graph": 2_613,
    "bremen_subgraph_300.gr": 84,
    "power.gml": 1_481,
    "soc-dolphins.mtx": 14,
    "inf-power.mtx": 1_481,
    "c-fat200-1.clq": 226,  # the only one with costs
}


def read(path, **options):
    """The costs and the final edges."""
    with open_stream(str(path), on_warning=lambda _: None, **options) as stream:
        edges = final_edges(np.concatenate(list(stream)))
        return stream.costs() or [1] * stream.vertex_count, edges
