"""Source terms, one to a file, and their integration in time. All work on one block of 16 sea points."""
