"""How Python becomes machine code: the decorators, the typed records and the cache on disk."""
