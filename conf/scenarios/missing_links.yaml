# Rankings do not see these shares of the links. Processes run on all.
missing_links:
  _target_: mec_experiments.data.scenarios.missing_links.missing_links
  shares: [0.1, 0.3, 0.5]
