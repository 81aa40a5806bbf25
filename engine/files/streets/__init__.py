"""Street maps and heights in. docs/roads.md describes what is read."""
