# Rankings see links that do not exist, as shares of the true ones. Processes run without them.
false_links:
  _target_: mec_experiments.data.scenarios.false_links.false_links
  shares: [0.1, 0.3, 0.5]
