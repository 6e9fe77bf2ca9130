"""The twin of the checker's compiled color search: plain Python, with no bound or other shortcut."""


def colorable(graph, costs, budget, forbidden, fresh):
    colors = range(forbidden.shape[1] + fresh)
    neighbors = [graph.neighbors(vertex).tolist() for vertex in range(graph.n)]

    def extends(given, left):
        vertex = len(given)
        if left < 0 or vertex == graph.n:
            return left >= 0
        taken = {given[other] for other in neighbors[vertex] if other < vertex}
        taken |= {color for color, flag in enumerate(forbidden[vertex]) if flag}
        choices = [(color, 0) for color in colors if color not in taken] + [(None, int(costs[vertex]))]
        return any(extends([*given, choice], left - cost) for choice, cost in choices)

    return extends([], budget)
