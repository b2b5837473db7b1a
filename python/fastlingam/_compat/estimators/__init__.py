"""The estimators that are here because the lingam package has them, and their results."""
