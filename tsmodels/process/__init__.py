"""The theory of ARMA processes."""
