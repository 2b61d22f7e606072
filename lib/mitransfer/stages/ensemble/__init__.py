"""Stages that run several models and fuse them. They may import `select` and `classify`."""
