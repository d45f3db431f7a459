"""A goal that is known to be missed, stated where it is asserted."""

import pytest


def falls_short(figure, *, goal, today):
    """Fails if the figure is worse than today's, or has reached the goal, which is then due."""
    way = 1 if goal > today else -1
    assert way * figure >= way * today, f"{figure:.4g} is worse than the known {today}"
    assert way * figure < way * goal, f"{figure:.4g} meets the goal of {goal}: assert that now"
    pytest.xfail(f"{figure:.4g}, where the goal is {goal}")


def at_least(figure, goal, *, today=None):
    """For a table of cases, in which only those that fall short have a `today`."""
    if today is not None:
        falls_short(figure, goal=goal, today=today)
    assert figure >= goal, f"{figure:.4g} is under the goal of {goal}"


def at_most(figure, goal, *, today=None):
    if today is not None:
        falls_short(figure, goal=goal, today=today)
    assert figure <= goal, f"{figure:.4g} is over the goal of {goal}"
