"""Stages that extract, select or scale features. They may import `channels` and `classify`."""
