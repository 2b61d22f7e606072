"""Source subjects by sequential forward floating search (Pudil et al. 1994; Li et al. 2021)."""

from collections.abc import Callable
from functools import cache

from mitransfer.stages.task import Prediction, Remainder, Task

Subset = tuple[int, ...]


def subject_selection(task: Task, remainder: Remainder) -> Prediction:
    """Run the later stages on the subset of source subjects that `floating_search` finds best.

    A subset's worth is the accuracy of the later stages on it, by the evaluation's scorer.
    Algorithm 1 of Li et al. uses the test labels for that, as only the rows of `oracle: true` do
    here.
    """
    subjects = task.subjects

    def accuracy(subset: Subset) -> float:
        return remainder.judge(task.only([subjects[index] for index in subset]))

    chosen = [subjects[index] for index in floating_search(len(subjects), accuracy)]
    return remainder(task.only(chosen).noting(sources=chosen))


def floating_search(count: int, criterion: Callable[[Subset], float]) -> Subset:
    """Grow a subset of range(count) from nothing until no inclusion helps.

    After each inclusion, members leave while that beats the best known subset of the smaller
    size. Ties go to the lowest index, and between sizes to the subset found first.
    """
    score = cache(criterion)
    best_of_size: dict[int, float] = {}
    current: Subset = ()
    best: Subset = ()
    while len(current) < count:
        larger = [tuple(sorted((*current, new))) for new in range(count) if new not in current]
        grown = max(larger, key=score)
        if current and score(grown) <= score(current):
            break
        current = grown
        while True:
            best_of_size[len(current)] = max(score(current), best_of_size.get(len(current), -1))
            if not best or score(current) > score(best):
                best = current
            if len(current) <= 2:
                break
            smaller = [tuple(kept for kept in current if kept != out) for out in current]
            shrunk = max(smaller, key=score)
            if score(shrunk) <= best_of_size[len(shrunk)]:
                break
            current = shrunk
    return best
