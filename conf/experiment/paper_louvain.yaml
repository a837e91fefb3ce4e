# @package _global_
# The paper's control: SIR again, with modules that the map equation did not choose.
defaults:
  - override /networks: [copenhagen, uni_email, ego_facebook, facebook_organizations]
  - override /detectors: [louvain]
  - override /processes: [sir]

name: paper_louvain
shared_seed: true
detectors:
  louvain:
    trials: 1000
processes:
  sir:
    samples: 1000
    degrees: out
