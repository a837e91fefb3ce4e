# By the function that a config entry names: what a paper calls it, and its keys in references.bib.
methods:
  mec_experiments.centralities.adaptive_degree.adaptive_degree:
    name: adaptive degree
    cite: [holme2002]
  mec_experiments.centralities.betweenness.betweenness:
    name: betweenness centrality
    cite: [freeman1977, brandes2001]
  mec_experiments.centralities.closeness.closeness:
    name: closeness centrality
    cite: [freeman1978, wasserman1994]
  mec_experiments.centralities.closeness.harmonic:
    name: harmonic centrality
    cite: [rochat2009]
  mec_experiments.centralities.collective_influence.collective_influence:
    name: collective influence
    cite: [morone2015]
  mec_experiments.centralities.comm.comm:
    name: Comm centrality
    cite: [gupta2016, rajeh2021]
  mec_experiments.centralities.community_based.community_based:
    name: community-based centrality
    cite: [zhao2015]
  mec_experiments.centralities.community_hub_bridge.community_hub_bridge:
    name: community hub-bridge
    cite: [ghalmane2019a]
  mec_experiments.centralities.community_k_shell.community_k_shell:
    name: k-shell with community
    cite: [luo2016, rajeh2021]
  mec_experiments.centralities.community_mediator.community_mediator:
    name: community-based mediator centrality
    cite: [tulu2018, rajeh2021]
  mec_experiments.centralities.core_hd.core_hd:
    name: CoreHD
    cite: [zdeborova2016]
  mec_experiments.centralities.degree.degree:
    name: degree centrality
    cite: [freeman1978]
  mec_experiments.centralities.degree.in_degree:
    name: in-degree
    cite: []
  mec_experiments.centralities.degree.out_degree:
    name: out-degree
    cite: []
  mec_experiments.centralities.degree_discount.degree_discount:
    name: degree discount
    cite: [chen2009]
  mec_experiments.centralities.eigenvector.eigenvector:
    name: eigenvector centrality
    cite: [bonacich1972]
  mec_experiments.centralities.file.from_file:
    name: precomputed scores
    cite: []
  mec_experiments.centralities.gravity.gravity:
    name: gravity centrality
    cite: [ma2016]
  mec_experiments.centralities.h_index.h_index:
    name: the H-index
    cite: [korn2009, lu2016]
  mec_experiments.centralities.k_core.k_core:
    name: the k-core number
    cite: [seidman1983, kitsak2010]
  mec_experiments.centralities.katz.katz:
    name: Katz centrality
    cite: [katz1953]
  mec_experiments.centralities.leader_rank.leader_rank:
    name: LeaderRank
    cite: [lu2011]
  mec_experiments.centralities.local_rank.local_rank:
    name: LocalRank
    cite: [chen2012]
  mec_experiments.centralities.map_equation.map_equation:
    name: map equation centrality
    cite: [blocker2022]
  mec_experiments.centralities.map_equation_greedy.map_equation_greedy:
    name: a greedy variant of map equation centrality
    cite: [blocker2022]
  mec_experiments.centralities.mixed_degree.mixed_degree:
    name: mixed degree decomposition
    cite: [zeng2013]
  mec_experiments.centralities.modular_centrality.modular_centrality:
    name: modular centrality
    cite: [ghalmane2019b]
  mec_experiments.centralities.modularity_vitality.modularity_vitality:
    name: modularity vitality
    cite: [magelinski2021]
  mec_experiments.centralities.pagerank.pagerank:
    name: PageRank
    cite: [brin1998]
  mec_experiments.centralities.participation.participation:
    name: the participation coefficient
    cite: [guimera2005]
  mec_experiments.centralities.random.random:
    name: a random order
    cite: []
  mec_experiments.problems.observed.rankings.activity:
    name: the number of earlier adoptions
    cite: []
  mec_experiments.problems.observed.rankings.past_credit:
    name: the credit for earlier adoptions
    cite: [goyal2011]
  mec_experiments.centralities.recent_contacts.recent_contacts:
    name: a score of recent contacts
    cite: []
  mec_experiments.centralities.temporal_closeness.temporal_closeness:
    name: harmonic temporal closeness
    cite: [oettershagen2020]
  mec_experiments.centralities.temporal_katz.temporal_katz:
    name: temporal Katz centrality
    cite: [beres2018]
  mec_experiments.centralities.temporal_pagerank.temporal_pagerank:
    name: temporal PageRank
    cite: [rozenshtein2016]
  mec_experiments.centralities.vote_rank.vote_rank:
    name: VoteRank
    cite: [zhang2016]
  mec_experiments.communities.anneal.anneal:
    name: simulated annealing of the map equation
    cite: [rosvall2008]
  mec_experiments.communities.file.from_file:
    name: a precomputed partition
    cite: []
  mec_experiments.communities.given.given:
    name: a given partition
    cite: []
  mec_experiments.communities.given.one_level:
    name: the one-module partition
    cite: []
  mec_experiments.communities.infomap.infomap:
    name: Infomap
    cite: [rosvall2008]
  mec_experiments.communities.memory.memory:
    name: a second-order random walk
    cite: [rosvall2014]
  mec_experiments.communities.modularity.leiden:
    name: the Leiden algorithm
    cite: [traag2019]
  mec_experiments.communities.modularity.louvain:
    name: the Louvain algorithm
    cite: [blondel2008]
  mec_experiments.communities.multilayer.multilayer:
    name: a multilayer random walk
    cite: [dedomenico2015]
  mec_experiments.communities.precomputed.precomputed:
    name: precomputed flows
    cite: []
  mec_experiments.communities.teleportation.random_walk:
    name: a random walk
    cite: [lambiotte2012]
  mec_experiments.communities.temporal.temporal:
    name: a second-order random walk along time-respecting paths
    cite: [scholtes2014]
  mec_experiments.data.builtin.karate:
    name: Zachary's karate club
    cite: [zachary1977]
  mec_experiments.data.builtin.les_miserables:
    name: the Les Miserables co-appearance network
    cite: [knuth1993]
  mec_experiments.data.builtin.toy:
    name: an eight-node example network
    cite: [blocker2022]
  mec_experiments.data.lfr.lfr:
    name: an LFR benchmark network
    cite: [lancichinetti2008]
  mec_experiments.data.rumours.rumours:
    name: a synthetic network with simulated cascades
    cite: []
  mec_experiments.data.ward.ward:
    name: a synthetic contact sequence
    cite: []
  mec_experiments.problems.spreaders.non_backtracking.non_backtracking:
    name: a count of non-backtracking walks
    cite: [radicchi2016]
  mec_experiments.choosing.tailored.tailored:
    name: an optimiser tailored to each process
    cite: []
  mec_experiments.problems.observed.process.observed:
    name: the credit for observed adoptions
    cite: [goyal2011]
  mec_experiments.problems.labels.process.ground_truth:
    name: known node labels or values
    cite: []
  mec_experiments.problems.immunisation.process.immunisation:
    name: targeted immunisation
    cite: [pastorsatorras2002]
  mec_experiments.problems.cascade.process.independent_cascade:
    name: the independent cascade model
    cite: [kempe2003]
  mec_experiments.problems.cascade.over_time.infected_over_time:
    name: SIR outbreaks from the top-ranked nodes together
    cite: []
  mec_experiments.problems.threshold.process.linear_threshold:
    name: the linear threshold model
    cite: [granovetter1978, watts2002]
  mec_experiments.problems.sentinels.process.sentinels:
    name: outbreak detection by sentinels
    cite: [leskovec2007]
  mec_experiments.problems.spreaders.process.sir:
    name: the SIR model
    cite: [kitsak2010]
  mec_experiments.problems.spreaders.process.si:
    name: the SI model
    cite: []
  mec_experiments.problems.spreaders.process.sis:
    name: the SIS model
    cite: []
  mec_experiments.problems.spreaders.process.continuous_sir:
    name: the SIR model in continuous time
    cite: []
  mec_experiments.problems.immunisation.process.temporal_immunisation:
    name: targeted immunisation against SIR outbreaks on temporal networks
    cite: [holme2021]
  mec_experiments.problems.spreaders.process.temporal_sir:
    name: the SIR model on temporal networks
    cite: [holme2021]
  mec_experiments.reading.catalogue.netzschleuder.netzschleuder:
    name: a network from the Netzschleuder catalogue
    cite: [peixoto2020]
  mec_experiments.reading.catalogue.selection.catalogue:
    name: a selection of networks from the Netzschleuder catalogue
    cite: [peixoto2020]
  mec_experiments.reading.collection.collection:
    name: a collection of networks
    cite: []
  mec_experiments.reading.in_memory.in_memory:
    name: a network that was given as an object
    cite: []
  mec_experiments.reading.file.from_file:
    name: a network from a file
    cite: []
  mec_experiments.data.scenarios.complete.complete:
    name: the complete network
    cite: []
  mec_experiments.data.scenarios.false_links.false_links:
    name: a network with false links
    cite: []
  mec_experiments.data.scenarios.missing_links.missing_links:
    name: a network with missing links
    cite: []
  mec_experiments.data.scenarios.past.past:
    name: the earlier events only
    cite: []
  mec_experiments.problems.threshold.activation.cascade_greedy:
    name: greedy seed selection for the linear threshold model
    cite: [kempe2003]
  mec_experiments.problems.fragmentation.dismantling.dismantling:
    name: an optimised dismantling order
    cite: []
  mec_experiments.problems.cascade.task.influence_greedy:
    name: greedy influence maximisation
    cite: [kempe2003, tang2018]
# By the name in Netzschleuder, without its part.
catalogue:
  copenhagen: [sapiezynski2019]
  ego_social: [mcauley2012]
  facebook_friends: [maier2017]
  facebook_organizations: [fire2016]
  facebook_wall: [viswanath2009]
  google: [palla2007]
  interactome_yeast: [jeong2001, coulomb2005]
  pgp_strong: [richters2011]
  physics_collab: [dedomenico2015]
  polblogs: [adamic2005]
  power: [watts1998]
  uni_email: [guimera2003]
# What the paragraph cites by itself.
general:
  test: [demsar2006, westfall1993, romano2005]
  catalogue: [peixoto2020]
