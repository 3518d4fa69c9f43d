"""What a reader returns."""
