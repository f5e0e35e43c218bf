"""Reads GraphML with NetworkX, and prints the named attributes of its nodes or edges as JSON."""
import json
import sys

import networkx

path, what, *names = sys.argv[1:]
graph = networkx.read_graphml(path)
if what == "nodes":
    rows = [[node] + [data.get(name) for name in names] for node, data in graph.nodes(data=True)]
else:
    rows = [[source, target] + [data.get(name) for name in names] for source, target, data in graph.edges(data=True)]
print(json.dumps(rows))
