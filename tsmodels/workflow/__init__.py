"""Whole tasks, across the model families."""
