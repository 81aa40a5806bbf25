"""The search: a pack of grey wolves that ruin and recreate whole plans. docs/search.md describes it."""
