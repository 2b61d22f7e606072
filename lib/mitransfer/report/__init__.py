"""The report: figures, tables, the page and `summary.txt`, made from result files.

`section` assembles what is said of one experiment, and `page` joins the sections. Both may import
`figures` and `tables`, which may import `text`, which may import `data`. The report never runs a
method, so it imports neither `stages` nor `methods.pipeline`.
"""
