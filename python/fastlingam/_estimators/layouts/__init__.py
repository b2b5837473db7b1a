"""The forms that data come in. Each file has a `Layout`, and the base of its estimators."""
