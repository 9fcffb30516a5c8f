"""Runs a pipeline's Python for the engine, which starts it and sends it requests."""
