"""An external program, such as WRF, as a product."""
