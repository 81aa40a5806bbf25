"""What if: scenarios side by side."""
