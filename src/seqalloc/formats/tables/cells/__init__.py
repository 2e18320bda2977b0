"""From text or a workbook to columns that are described by their cells."""
