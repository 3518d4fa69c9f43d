"""--state: a run that can be stopped, and goes on where it was."""
