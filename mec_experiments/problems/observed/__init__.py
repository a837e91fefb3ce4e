"""To which nodes do the adoptions in a log trace back?

`credit` defines that, and the process `observed` judges by it. `rankings` and `forecast` use the
known part of a log, and `search` picks by the forecast, for `tailored` and the `task`.
`probability` fits the chance on a link, and `shuffles` tests whether the links explain anything.
"""
