"""Which seeds make most nodes adopt, if each needs a share of its neighbours?"""
