"""Every check of what a user passes: tables, column names, options, prior knowledge and lags."""
