"""The true daemon on made-up weather."""
