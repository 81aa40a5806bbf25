"""Street maps and heights in. docs/reference/street-maps.md describes what is read."""
