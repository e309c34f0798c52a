"""Regression with ARMA errors."""
