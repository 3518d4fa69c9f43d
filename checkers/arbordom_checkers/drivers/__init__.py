"""Who chooses the updates."""
