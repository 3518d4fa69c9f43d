"""The JSON documents that the spec reads."""
