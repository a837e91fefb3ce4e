def reach(graph, alpha=0.5):
    return {v: graph.degree(v) + alpha * sum(graph.degree(u) for u in graph[v]) for v in graph}


def fussy(graph):
    if len(graph) == 8:
        raise ValueError("too small")
    return {v: -graph.degree(v) for v in graph}
