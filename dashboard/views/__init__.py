"""A folder for each page. Its `page.py` draws it, and `dashboard/app.py` lists the pages."""
