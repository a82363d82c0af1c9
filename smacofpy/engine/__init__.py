"""The iteration driver, pair kernels, starts and transformations. Internal."""
