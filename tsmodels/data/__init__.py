"""From what users pass in to float64 arrays on a regular time line, and back. Private."""
