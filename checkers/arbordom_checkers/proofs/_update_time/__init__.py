"""The proof of the update time. `theorems` says what is proved."""
