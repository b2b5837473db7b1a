"""The simulations of the four papers, beside their published figures."""
