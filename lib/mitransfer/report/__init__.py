"""The report: figures, tables, the page and `summary.txt`, made from result files.

`section` assembles what is said of one experiment, and `page` joins the sections. Below them are,
in this order, `figures`, `tables`, `text` and `data`; each imports only those after it. The report
never runs a method, so it imports neither `stages` nor `methods.pipeline`.
"""
