"""Figures. Private: they are reached through the `plot` methods."""
