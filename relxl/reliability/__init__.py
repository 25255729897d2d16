"""The mathematics of parts and blocks: life laws and their fit, k-of-n, standby, repair and tests."""
