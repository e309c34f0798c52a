"""The ARIMA family: AR, MA, ARMA, ARIMA and SARIMA, with regressors."""
