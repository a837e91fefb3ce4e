"""Whom should we watch, to notice an outbreak while it is small?"""
