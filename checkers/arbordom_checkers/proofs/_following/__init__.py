"""The proof of `arbordom_spec.algorithm.following`. `theorems` is trusted, and `hints` is not."""
