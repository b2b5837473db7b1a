"""The estimators, one to a file, and the base and mixins that they are made of."""
