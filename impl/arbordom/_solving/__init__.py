"""From a stream of updates to a dominating set, with nothing of the command line."""
