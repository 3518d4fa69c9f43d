"""From rows to updates, once it is known what each column holds."""
