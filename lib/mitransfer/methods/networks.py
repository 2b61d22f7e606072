"""What a recipe's networks ask of the machine, found without importing PyTorch."""

from mitransfer.methods.declarations import DEEP_PACKAGES, require_deep
from mitransfer.methods.recipes import Recipe


def has_network(recipe: Recipe) -> bool:
    """Whether a stage trains a network. A user's stage counts if its file imports PyTorch."""
    return recipe.has("network")


def check_installed(recipe: Recipe, title: str) -> None:
    """Refuse a recipe with one of our networks, if the extra `deep` is missing."""
    if any("network" in use.stage.traits and use.stage.group != "user" for use in recipe.uses):
        require_deep(title, DEEP_PACKAGES)


def threads_of(recipe: Recipe) -> int:
    """The most `threads` that a stage is given. A user's stage may mean another thing by it."""
    given = (use.params.get("threads") for use in recipe.uses)
    return max([1, *(count for count in given if type(count) is int)])


def wants_gpu(recipe: Recipe) -> bool:
    """Whether a stage is given `device: cuda`, or `cuda:0` and so on."""
    return any(str(use.params.get("device")).startswith("cuda") for use in recipe.uses)
