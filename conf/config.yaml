defaults:
  - _self_
  - networks: [karate, les_miserables, lfr]
  - flows: [link_teleportation, node_teleportation]
  - detectors: [infomap]
  - centralities:
      [map_equation, modularity_vitality, community_hub_bridge, community_based, degree, betweenness]
  - processes: [linear_threshold, sir]
  - scenarios: [complete]
  - cluster: auto
  - experiment: quickstart
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

name: sweep
fractions:
  [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.10,
   0.11, 0.12, 0.13, 0.14, 0.15, 0.16, 0.17, 0.18, 0.19, 0.20]
rewired: []
seed: 42
shared_seed: false
repeats: 1

output_dir: null
overwrite: false
cache_dir: .mec_cache
dry_run: false
figures: true

tracking:
  uri: ${oc.env:MLFLOW_TRACKING_URI,sqlite:///mlflow.db}
  experiment: mec-experiments
  enabled: true
  timeout: 20

netzschleuder:
  mirror: ${oc.env:NETZSCHLEUDER_MIRROR,https://networks.skewed.de}
  timeout: 30
  retries: 3
  refresh: false

hydra:
  output_subdir: null
  run:
    dir: .
  help:
    app_name: mec-sweep
    template: |
      mec-sweep [key=value ...] [--multirun] [--cfg job]

      Compares centralities on networks x flows x detectors x processes x scenarios.

        mec-sweep experiment=paper detectors.infomap.trials=20
        mec-sweep 'networks=[power,polblogs]' 'processes.linear_threshold.thresholds=[0.3,0.5]'
        mec-sweep networks=file networks.file.path=contacts.csv
        mec-sweep +centralities.closeness._target_=networkx.closeness_centrality
        mec-sweep dry_run=true

      Choose one or a list from each group:

      $APP_CONFIG_GROUPS
      Then override any key:

      $CONFIG
