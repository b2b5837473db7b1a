"""The estimators, one to a file. Each has one of the `layouts`, and the `parts` that suit it."""
