"""Whom should we watch, to notice an outbreak while it is small?

The task and the process are both called `sentinels`. The search is in `task`, and `model`
says what any sentinels notice.
"""
