"""What a run is fed."""
