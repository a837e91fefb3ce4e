"""What all tasks share.

`task` says what a task offers, and `deciding` is the one way from a question to its picks.
`exchange` and `coverage` are searches that several tasks use. `assessment` and `wording` judge and
tell.
"""
