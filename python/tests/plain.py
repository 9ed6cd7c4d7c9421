"""Value iteration as one would write it in numpy."""

import numpy as np


def random_model(seed, states, actions, density=1.0):
    rng = np.random.default_rng(seed)
    P = rng.random((actions, states, states)) * (rng.random((actions, states, states)) < density)
    P[:, np.arange(states), rng.integers(states, size=states)] += 0.1
    return P / P.sum(axis=2, keepdims=True), rng.normal(size=(states, actions))


def worst_l1(P, worth, radius):
    """Moves half the radius from the best successors to the worst, within the support."""
    order = np.argsort(np.where(P > 0, worth, np.inf), axis=2)
    mass = np.take_along_axis(P, order, 2)
    moved = np.minimum(radius / 2, 1 - mass[..., :1])
    above = np.cumsum(mass[..., ::-1], axis=2)[..., ::-1] - mass
    mass -= np.clip(moved - above, 0, mass)
    mass[..., :1] += moved
    return (mass * np.take_along_axis(worth, order, 2)).sum(axis=2)


def worst_interval(lower, upper, worth):
    order = np.argsort(worth, axis=2)
    room = np.take_along_axis(upper - lower, order, 2)
    added = np.clip(1 - lower.sum(axis=2, keepdims=True) - (np.cumsum(room, axis=2) - room), 0, room)
    return (lower * worth).sum(axis=2) + (added * np.take_along_axis(worth, order, 2)).sum(axis=2)


def q_values(expect, rewards, discount, goes_on=1):
    """`rewards` and `goes_on` are by action, state and successor."""
    values = np.zeros(rewards.shape[1])
    while True:
        q = expect(rewards + discount * goes_on * values).T
        values, before = q.max(axis=1), values
        if abs(values - before).max() < 1e-12:
            return q


def by_successor(R):
    return np.repeat(R.T[:, :, None], len(R), axis=2)


def assert_agrees(answer, q):
    """The bounds hold the values and the Q-values, and the policy is greedy."""
    count, slack = len(q), 1e-9
    for bounds, truth in ((answer.values[:count], q.max(axis=1)), (answer.q[:count], q)):
        assert (bounds[..., 0] <= truth + slack).all() and (truth - slack <= bounds[..., 1]).all()
        assert (bounds[..., 1] - bounds[..., 0] <= 1e-6 + slack).all()
    assert (q[np.arange(count), answer.policy[:count]] >= q.max(axis=1) - 2e-6).all()
