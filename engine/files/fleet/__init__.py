"""The table of vehicle types. `columns.py` lists its columns and their headings."""
