"""Running a user's function or estimator as a stage. It may import `classify` and `deep`."""
