"""Tables, settings and benchmark files in; plans out. docs/reference/input-files.md describes the formats.

To teach the readers a new heading, start in `column_headings.py`. `day_reader.py` holds `read_day`, which
runs the review in `day_review.py` and raises its question. Each kind of file has a folder. They share
`common/`, and `spreadsheet/`, which reads any table and knows no routing.
"""
