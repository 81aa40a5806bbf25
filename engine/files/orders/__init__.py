"""The table of stops. `columns.py` lists its columns and their headings."""
