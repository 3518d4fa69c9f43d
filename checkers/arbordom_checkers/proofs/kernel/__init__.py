"""The only ways in which a fact can come to be, and how z3 is asked. This folder is trusted."""
