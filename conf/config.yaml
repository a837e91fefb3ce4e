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

name: sweep  # the title in MLflow and in the report
fractions:  # the shares of top nodes to select
  [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.10,
   0.11, 0.12, 0.13, 0.14, 0.15, 0.16, 0.17, 0.18, 0.19, 0.20]
main_metrics: null  # those that order the rankings, as in [kendall_tau]; by default, what each process chooses
rewired: []  # amounts of rewiring, for the table of that name
seed: 42  # all randomness follows from it, but for entries with a seed of their own
shared_seed: false  # true gives all networks the same random numbers
repeats: 1  # runs with other seeds

output_dir: null  # a folder or s3:// address; by default a dated folder in outputs/
overwrite: false  # true replaces another config's results there
cache_dir: .mec_cache  # a folder or s3:// address; safe to share, and to delete between sweeps
dry_run: false  # true prints the plan and its estimated CPU time, and stops
figures: true  # false leaves figures, print tables and the report to mec-report

tracking:
  uri: ${oc.env:MLFLOW_TRACKING_URI,sqlite:///mlflow.db}
  experiment: ${oc.env:MLFLOW_EXPERIMENT_NAME,mec-experiments}
  enabled: true
  timeout: 20  # seconds per request

netzschleuder:
  mirror: ${oc.env:NETZSCHLEUDER_MIRROR,https://networks.skewed.de}  # a URL or a folder
  timeout: 30
  retries: 3
  refresh: false  # true downloads again

hydra:
  output_subdir: null
  job:
    name: sweep
  run:
    dir: ""  # these two stand in for output_dir, if they are set
  sweep:
    dir: ""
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
