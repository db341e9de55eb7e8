"""From data to answers."""
