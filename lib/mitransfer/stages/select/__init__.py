"""Stages that choose the subjects and trials to train on. They may import `classify`."""
