"""The base of the estimators, and what each kind of model adds to it."""
