"""The twin of the checker's compiled stable-set search: plain Python, with no bound or other shortcut."""


def heavy_sets(graph, vertices, prices, threshold):
    """The maximal stable sets on `vertices` that cost `threshold` or more, as numbers Σ 2^v."""
    neighbors = {vertex: set(graph.neighbors(vertex).tolist()) for vertex in vertices.tolist()}
    stable = [set()]
    for vertex, around in neighbors.items():
        stable += [members | {vertex} for members in stable if not members & around]
    return sorted(
        sum(1 << vertex for vertex in members)
        for members in stable
        if all(vertex in members or members & around for vertex, around in neighbors.items())
        and sum(int(prices[vertex]) for vertex in members) >= threshold
    )
