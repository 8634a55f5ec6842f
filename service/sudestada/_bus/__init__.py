"""The queue between the stages."""
