"""Closes the gap on a graph that stands still: by search from above, and by cuts and solvers from below."""
