# The examples in the guides of release 0.4, as they stood.
rank-your-network:
- - sh
  - |
    cat > contacts.csv <<'END'
    source,target,weight
    Ines,Kofi,3
    Ines,Mei,1
    Kofi,Mei,2
    Mei,Omar,1
    Omar,Pia,4
    Omar,Ravi,2
    Pia,Ravi,1
    END
    mec-rank contacts.csv
- - sh
  - |
    mec-rank contacts.csv --directed --weighted --output ranks.csv
    mec-rank contacts.csv --output ranks.graphml --plot ranks.png
- - sh
  - |
    mec-rank contacts.csv --flow node_teleportation --trials 100 --top 3
    mec-rank contacts.csv --detector anneal --stability
    mec-rank contacts.csv --centrality betweenness --weighted --option centrality.weight_is=strength
    mec-rank contacts.csv --centrality modularity_vitality --detector leiden
    mec-rank contacts.csv --centrality networkx.closeness_centrality
- - sh
  - |
    printf 'node,module\nInes,sales\nKofi,sales\nMei,lab\nOmar,lab\nPia,lab\nRavi,lab\n' > teams.csv
    mec-rank contacts.csv --partition teams.csv --set Mei Omar
- - sh
  - |
    printf 'gym cafe home gym cafe home\nlab cafe dorm lab cafe dorm\n' > journeys.txt
    mec-rank --trajectories journeys.txt
- - sh
  - |
    printf 'layer,source,target\nwork,Ines,Mei\nwork,Mei,Pia\nhome,Mei,Omar\nhome,Omar,Pia\n' > layers.csv
    mec-rank layers.csv --flow multilayer
- - python
  - |
    import mec_experiments as mec

    G = mec.read_network("contacts.csv", weighted=True)  # or another form, see below
    scores = mec.map_equation_centrality(G, weight="weight")
    print(max(scores, key=scores.get))

    modules = mec.find_modules(G, trials=100)
    print(mec.modularity_vitality(G, partition=modules))
    print(mec.spreading_power(G, probability=0.3))
    print(mec.threshold_curve(G, scores, threshold=0.5, fractions=[0.2, 0.4]))
compare-your-centrality:
- - sh
  - |
    cat > my_measures.py <<'END'
    def flow_times_reach(graph, *, partition, visit_rates, power=1.0):
        """A node's visit rate, times the number of modules that it touches."""
        touched = {u: {partition[v] for v in [u, *graph[u]]} for u in graph}
        return {u: visit_rates[u] * len(touched[u]) ** power for u in graph}
    END
    mec-sweep +centralities.mine._target_=my_measures.flow_times_reach +centralities.mine.power=0.5 \
        +centralities.closeness._target_=networkx.closeness_centrality output_dir=comparison
- - python
  - |
    import pandas as pd

    import mec_experiments as mec

    activation = pd.DataFrame({"mine": [0.61, 0.58, 0.7, 0.66, 0.52, 0.6], "degree": 0.5})
    print(mec.compare(activation, families=[*"abcde", None])[["mean_rank", "p_value", "verdict"]])
direction:
- - sh
  - |
    cat > follows.csv <<'END'
    follower,followee,messages
    Ines,Kofi,9
    Mei,Kofi,4
    Omar,Kofi,1
    Pia,Mei,6
    Ravi,Mei,2
    Ravi,Omar,1
    Kofi,Ines,1
    END
    mec-rank follows.csv --directed --reverse --task influence --seeds 1 --probability 0.3
- - sh
  - |
    mec-rank follows.csv --directed --reverse --direction reversed
- - python
  - |
    import mec_experiments as mec

    G = mec.read_network("follows.csv", directed=True, weighted=True, reverse=True)
    scores = mec.map_equation_centrality(G, weight="weight", direction="reversed")
    print(max(scores, key=scores.get))
    print(mec.centrality(G, "katz", direction="reversed"))
- - sh
  - |
    mec-sweep networks=file networks.file.path=follows.csv networks.file.directed=true networks.file.reverse=true \
        processes=linear_threshold 'centralities=[pagerank,out_degree]' 'centralities.pagerank.twins=[reversed]'
- - sh
  - |
    mec-rank follows.csv --directed --reverse --weighted --centrality h_index --option centrality.weighted=true
    mec-rank follows.csv --directed --reverse --weighted --task influence --seeds 2 --transmission contacts --probability 0.1
decisions:
- - python
  - |
    import networkx as nx
    import pandas as pd

    school = nx.powerlaw_cluster_graph(120, 3, 0.5, seed=2)
    nx.write_edgelist(school, "contacts.csv", delimiter=",", data=False)
    people = pd.DataFrame({"id": range(120), "name": [f"Person {n}" for n in range(120)]})
    people.assign(role=["staff", "pupil", "pupil"] * 40, fee=[1, 2, 3, 5] * 30).to_csv(
        "people.csv", index=False
    )
    people["name"][30:60:3].to_csv("today.txt", index=False, header=False)

    grid = nx.convert_node_labels_to_integers(nx.hexagonal_lattice_graph(7, 7))
    lines = nx.to_pandas_edgelist(grid)
    lines.assign(price=1 + lines.index % 3).to_csv("lines.csv", index=False)
    pd.DataFrame({"id": [*grid], "price": [1 + n % 4 for n in grid]}).to_csv(
        "stations.csv", index=False
    )
    pd.Series([40, 41, 60, 61, 80]).to_csv("protected.txt", index=False, header=False)
    lines[70:75].to_csv("protected_lines.csv", index=False)
- - sh
  - |
    mec-rank contacts.csv --task immunisation --seeds 10 --nodes people.csv --only role=staff \
        --compare today.txt --output vaccinate.html
- - sh
  - |
    mec-rank lines.csv --task critical_nodes --seeds 20 --exclude protected.txt \
        --nodes stations.csv --cost price --max-cost 40 --output stations.html
    mec-rank lines.csv --task critical_nodes --seeds 20 --remove links --exclude protected_lines.csv \
        --cost price --max-cost 30 --output lines.html
- - sh
  - |
    mec-rank contacts.csv --task influence --seeds 25 --probability 0.1 \
        --nodes people.csv --cost fee --max-cost 40 --output seeds.xlsx
- - python
  - |
    import networkx as nx

    import mec_experiments as mec

    G = nx.karate_club_graph()
    answer = mec.choose(G, "sentinels", 3, candidates=range(1, 33), already=[0], probability=0.2)
    print(answer.picks, answer.value, answer.low, answer.high)
    print(answer.table)
    print(mec.evaluate(G, "sentinels", [0, 4, 9, 25], probability=0.2))
known-labels:
- - sh
  - |
    printf 'node,leader\n0,yes\n33,yes\n32,no\n2,no\n11,no\n' > leaders.csv
    mec-sweep networks=karate processes=ground_truth processes.ground_truth.path=leaders.csv
contacts:
- - python
  - |
    import numpy as np
    import pandas as pd

    random = np.random.default_rng(1)
    people = pd.DataFrame({"id": range(100, 160), "name": [f"Person {n}" for n in range(60)]})
    people.assign(role=["nurse", "doctor", "patient"] * 20).to_csv("people.csv", index=False)
    activity = random.lognormal(size=60)
    pairs = random.choice(people["id"], (4000, 2), p=activity / activity.sum())
    times = pd.Timestamp("2026-03-02") + pd.to_timedelta(random.integers(0, 5 * 24 * 60, 4000), "min")
    pd.DataFrame({"time": times, "a": pairs[:, 0], "b": pairs[:, 1]}).to_csv("ward.csv", index=False)
- - sh
  - |
    mec-rank ward.csv --temporal --task immunisation --seeds 10 --infectious-period 2d \
        --nodes people.csv --only role=nurse,doctor --output ten.html
- - sh
  - |
    mec-rank ward.csv --temporal --centrality recent_contacts
- - sh
  - |
    mec-sweep experiment=benchmark_temporal networks=file networks.file.path=ward.csv output_dir=future
- - python
  - |
    import mec_experiments as mec

    contacts = mec.read_contacts("ward.csv")  # a DataFrame of time, source and target
    power = mec.temporal_spreading_power(contacts, probability=0.05, infectious_period="2d")
    recent = mec.centrality(contacts, "recent_contacts")
    print(mec.choose(contacts, "immunisation", 10, infectious_period="2d"))
paper:
- - python
  - |
    import networkx as nx

    import mec_experiments as mec


    def reach(graph, alpha=0.5):
        return {v: graph.degree(v) + alpha * sum(graph.degree(u) for u in graph[v]) for v in graph}


    results = mec.run_sweep(
        "centralities=[degree,pagerank]",
        "processes=sir",
        "processes.sir.multiples=[0.5,1,2]",
        "tracking.enabled=false",
        "name=reach",
        "output_dir=out",
        networks={f"n{i}": nx.powerlaw_cluster_graph(100, 2, 0.3, seed=i) for i in range(6)},
        centralities={"reach": {"_target_": reach, "tune": {"alpha": [0, 0.1, 1]}}},
    )
    print(
        results["tuning"].query("chosen and metric == 'kendall_tau'")[["network", "setting", "tried"]]
    )
- - sh
  - |
    mec-report out --bundle paper.zip
    python -m zipfile -e paper.zip unpacked
    mec-report --rerun unpacked
