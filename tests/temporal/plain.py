"""Small sequences, and the model contact by contact, as its definition reads."""

import math
import random
from itertools import product

import numpy as np
import pandas as pd

from mec_experiments.api.given import given


def sequence(seed, nodes=8, count=40, times=12):
    """Rows in no order, with simultaneous and repeated contacts, and some of a node with itself."""
    draw = random.Random(seed)
    rows = [(draw.randrange(times), *draw.choices(range(nodes), k=2)) for _ in range(count)]
    return table(rows + rows[:3])


def table(rows):
    contacts = pd.DataFrame(rows, columns=["time", "source", "target"])
    contacts.attrs["directed"] = False
    return contacts


def network(contacts, weight=None, directed=None):
    return given(contacts, weight, directed, {}, needs_times=True).network


def nodes_of(contacts):
    return sorted({*contacts["source"], *contacts["target"]})


def distinct(contacts, directed):
    rows = (row for row in contacts.itertuples(index=False, name=None) if row[1] != row[2])
    return sorted({(t, *((u, v) if directed else sorted((u, v)))) for t, u, v in rows})


def arcs(rows, directed):
    return sorted(rows if directed else [*rows, *((t, v, u) for t, u, v in rows)])


def infection_times(live_arcs, source, start, period=math.inf, draw=random):
    """Each infected node draws one period, and tries its contacts after its infection."""

    def length():
        return math.inf if period == math.inf else draw.expovariate(1 / period)

    infected, recovers = {source: -math.inf}, {source: start + length()}
    for time, u, v in live_arcs:
        is_infectious = infected.get(u, math.inf) < time < recovers.get(u, 0)
        if time >= start and is_infectious and v not in infected:
            infected[v], recovers[v] = time, time + length()
    return infected


def simulate(rows, directed, sources, probability, period, runs, start=None, span=None):
    """Runs from each source. Each arc is tried with a draw of its own."""
    draw, listed = random.Random(1), arcs(rows, directed)
    first, last = span or (rows[0][0], rows[-1][0])
    for source, _ in product(sources, range(runs)):
        live = [arc for arc in listed if draw.random() < probability]
        begin = draw.uniform(first, last) if start is None else start
        yield infection_times(live, source, begin, period, draw)


def size_when_noticed(infected, picks):
    alarm = min((infected[pick] for pick in picks if pick in infected), default=math.inf)
    return sum(time <= alarm for time in infected.values())


def exact_outbreaks(rows, directed, nodes, probability, span):
    """Without recovery: every outcome of the contacts, start and source, with its chance."""
    times = sorted({span[0], span[1], *(time for time, _, _ in rows)})
    outbreaks = []
    for outcome in product([False, True], repeat=len(rows)):
        chance = np.where(outcome, probability, 1 - probability).prod()
        live = arcs([row for row, is_live in zip(rows, outcome, strict=True) if is_live], directed)
        for before, start, source in product_of_starts(times, nodes):
            weight = chance * (start - before) / (span[1] - span[0]) / len(nodes)
            outbreaks.append((weight, infection_times(live, source, start)))
    return outbreaks


def product_of_starts(times, nodes):
    return [(times[i], time, node) for i, time in enumerate(times[1:]) for node in nodes]
