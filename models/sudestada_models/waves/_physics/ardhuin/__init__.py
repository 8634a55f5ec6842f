"""Input, swell damping and dissipation of Ardhuin et al. (2010)."""
