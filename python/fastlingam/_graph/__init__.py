"""The fitted graph, its total effects, and graphs as users give them."""
