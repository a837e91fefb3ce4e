# Chen, Wang and Yang 2009.
degree_discount:
  _target_: mec_experiments.centralities.degree_discount.degree_discount
  probability: 0.01
