"""The two engines of the paper's algorithm, and what they share."""
