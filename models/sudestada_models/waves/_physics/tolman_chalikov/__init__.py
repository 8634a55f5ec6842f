"""Input and dissipation of Tolman and Chalikov (1996)."""
