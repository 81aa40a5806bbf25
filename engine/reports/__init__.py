"""What people read: words, colours, tables, charts and maps, for the dashboard and for files to hand on."""
