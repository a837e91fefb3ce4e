"""Which single nodes start the largest outbreaks?"""
