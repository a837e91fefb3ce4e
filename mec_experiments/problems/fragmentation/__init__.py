"""Whose removal breaks the network apart?"""
