# @package _global_
# The paper's comparison on twelve real networks.
defaults:
  - override /networks:
      [facebook_friends, copenhagen, uni_email, polblogs, interactome_yeast, ego_facebook, power,
       facebook_organizations, physics_collab, google, pgp, facebook_wall]

name: paper
shared_seed: true
detectors:
  infomap:
    trials: 1000
processes:
  linear_threshold:
    thresholds: [0.4, 0.5, 0.6]
  sir:
    samples: 1000
    degrees: out
