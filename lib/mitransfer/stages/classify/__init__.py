"""The classifiers that end a recipe. They import no other group."""
