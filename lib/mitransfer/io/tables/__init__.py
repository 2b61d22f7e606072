"""Finding the recording in a table, such as a CSV file or a sheet of a workbook.

`delimited` parses the text, and `reader` makes a recording of it. This package may import `formats`
and what lies below it.
"""
