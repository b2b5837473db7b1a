"""The fitted graph, its paths and its total effects."""
