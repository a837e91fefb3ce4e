"""Which seeds reach most nodes together?"""
