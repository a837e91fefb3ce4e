# Module size × neighbours inside + other modules reached × neighbours outside. Ghalmane et al.
# 2019.
community_hub_bridge:
  _target_: mec_experiments.centralities.community_hub_bridge.community_hub_bridge
  weighted: null  # by default, if the network's key asks for weights
  normalised: false  # true: each of the four as a share, as in the code of Rajeh et al. 2021
