"""From text or a workbook to rows of cells, and what a single cell may hold: a list, a time, a place."""
