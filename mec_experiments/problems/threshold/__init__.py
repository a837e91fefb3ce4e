"""Which seeds make most nodes adopt, if each needs a share of its neighbours to have done so?

The process is `linear_threshold`. The tasks are `activation` and `target_set`, whose searches are
in `search/`: `seed_order` for an order, `seed_sets` for a set, and `target_sets` to activate all.
"""
