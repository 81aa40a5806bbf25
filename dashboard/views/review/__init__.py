"""The review of an upload, before it becomes the day."""
