"""From fields of wind, waves and pressure to what a marine forecast says."""
