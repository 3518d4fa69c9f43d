"""What `arbordom run` does with its flags."""
