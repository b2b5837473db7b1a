"""These are on the package's own path, so each is imported as ``fastlingam.NAME``."""
