"""Stages for domain adaptation of the features. They may import `ensemble` and `select`."""
