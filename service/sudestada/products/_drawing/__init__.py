"""What the products' plots share. Import these modules only to draw, as they load Matplotlib."""
