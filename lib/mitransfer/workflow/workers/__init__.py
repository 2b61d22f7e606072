"""The processes that run the jobs' scripts and stay alive between jobs, and their failures.

It may import `freshness` and what lies below it. It loads joblib only when a job starts.
"""
