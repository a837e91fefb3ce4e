"""Whose removal keeps outbreaks small?"""
