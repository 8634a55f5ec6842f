"""What the pages of waves and stations share, and the data behind the map."""
