"""Saved files and pickles: their schema, its migrations, and the parameters of estimators."""
