"""A sweep's results, as the paper's figures."""
