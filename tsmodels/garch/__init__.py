"""The GARCH family: a changing variance, jointly with a regression and ARIMA mean."""
