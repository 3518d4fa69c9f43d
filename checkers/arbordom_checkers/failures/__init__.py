"""What is done with a violation."""
