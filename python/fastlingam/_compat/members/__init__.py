"""The members that our own classes have for scripts written for the lingam package.

Those classes import this folder, so it imports none of them.
"""
