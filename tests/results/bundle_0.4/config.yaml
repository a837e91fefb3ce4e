name: quickstart
fractions:
- 0.25
- 0.5
rewired: []
seed: 42
repeats: 1
networks:
  toy:
    _target_: mec_experiments.networks.builtin.toy
  karate:
    _target_: mec_experiments.networks.builtin.karate
  file:
    _target_: mec_experiments.reading.file.from_file
    path: data/1/chain.csv
    directed: null
    weighted: false
    reverse: false
    component: all
    format: null
    columns: null
    header: null
    separator: null
    decimal: null
    encoding: null
    sheet: null
    two_mode: null
    temporal: null
    time: null
    time_format: null
    time_unit: null
flows:
  link_teleportation:
    _target_: mec_experiments.communities.teleportation.random_walk
    flow_model: null
    teleportation_probability: 0.15
    to_nodes: false
    recorded_teleportation: false
    markov_time: 1.0
    variable_markov_time: false
    regularized: false
    regularization_strength: 1.0
    no_self_links: false
detectors:
  infomap:
    _target_: mec_experiments.communities.infomap.infomap
    trials: 10
    two_level: true
centralities:
  map_equation:
    _target_: mec_experiments.centralities.map_equation.map_equation
    exit_flow: false
  degree:
    _target_: mec_experiments.centralities.degree.degree
  non_backtracking:
    _target_: mec_experiments.optimisers.non_backtracking.non_backtracking
    probability: null
    steps: 6
    transmission: uniform
    capped: false
  tailored:
    _target_: mec_experiments.optimisers.tailored.tailored
    effort: 0.01
  reach:
    _target_: mine.reach
    tune:
      alpha:
      - 0
      - 1
  fussy:
    _target_: mine.fussy
processes:
  linear_threshold:
    _target_: mec_experiments.processes.linear_threshold.linear_threshold
    thresholds: null
    path: null
    uniform: null
    beta: null
  sir:
    _target_: mec_experiments.processes.sir.sir
    samples: 50
    probabilities: null
    multiples: null
    degrees: out
    recovery: 1.0
    transmission: uniform
  infected_over_time:
    _target_: mec_experiments.processes.infected_over_time.infected_over_time
    seeds:
    - 2
    steps: 3
    samples: 50
    probabilities: null
    multiples: null
    degrees: out
    recovery: 1.0
    transmission: uniform
scenarios:
  complete:
    _target_: mec_experiments.scenarios.complete.complete
  missing_links:
    _target_: mec_experiments.scenarios.missing_links.missing_links
    shares:
    - 0.2
