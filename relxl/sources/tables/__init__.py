"""Sheets to tables: which sheet holds which, which of its rows are records, and the frame that they make."""
