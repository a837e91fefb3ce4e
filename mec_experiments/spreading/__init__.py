"""How things spread: the simulations, and the functions that judge a ranking by them."""
