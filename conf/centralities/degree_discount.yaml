# The order of picking by degree, discounted for neighbours already picked. Chen et al. 2009.
degree_discount:
  _target_: mec_experiments.centralities.degree_discount.degree_discount
  probability: 0.01
