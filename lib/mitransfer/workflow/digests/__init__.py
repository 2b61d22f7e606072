"""Digests of the recordings, code and libraries that a job is made from.

No code that is digested is run. Of `workflow`, it may import `layout` alone.
"""
