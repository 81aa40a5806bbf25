"""What people read: words, colours, tables, charts and maps, for the dashboard and for files to hand on.

- Files to hand on: `exports/` for a plan, `comparison/` and `studies/` for those, `learning` for a predictor.
- Plain text: `wording`, `statements`, `working_day`, `adjustments`, `risk`, `file_units` and `terminal`.
- Figures that only reports need: `loads` and `allocation`.
- HTML and charts: `markup`, `tables`, `figures`, `colours` and `document`.
"""
