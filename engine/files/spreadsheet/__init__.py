"""Tables as people save them: formats, headings, numbers, units, dates and times. It knows no routing."""
