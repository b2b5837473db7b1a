"""Slow, obvious NumPy versions that judge the fast code."""
