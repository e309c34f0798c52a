"""What every model family shares: `Model`, `Results`, `Forecast` and `Summary`."""
