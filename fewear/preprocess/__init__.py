"""From a problem to placed, meshed bodies: axes, forecasts and plans."""
