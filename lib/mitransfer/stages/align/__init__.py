"""Stages that recentre, stretch or rotate each session. They may import `classify`."""
