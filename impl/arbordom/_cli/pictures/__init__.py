"""What `run` draws. Matplotlib is imported only when a picture is made."""
