"""The effect of one variable on another, with its interval."""
