"""The warnings and errors that fastlingam adds to Python's own."""


class LiNGAMWarning(UserWarning):
    """The base of every warning from fastlingam."""


class ConvergenceWarning(LiNGAMWarning):
    """An iteration stopped before it converged."""


class AssumptionWarning(LiNGAMWarning):
    """The data seem to break an assumption of the model."""


class NotFittedError(ValueError, AttributeError):
    """A result was asked for before ``fit``."""
