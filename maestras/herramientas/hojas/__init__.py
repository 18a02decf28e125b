"""Reading and writing spreadsheets: CSV and XLSX."""
