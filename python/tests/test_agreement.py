import gymnasium
import mdptoolbox.example
import mdptoolbox.mdp
import numpy as np
import plain
import pytest

import rmdp

DISCOUNTED = "Rmaxmin=? [Cdiscount=0.9]"


@pytest.mark.parametrize("seed", range(12))
def test_random_arrays(seed):
    P, R = plain.random_model(seed, states=3 + 4 * seed, actions=1 + seed % 4, density=[1, 0.2][seed % 2])
    rewards = plain.by_successor(R)
    if seed % 3 == 0:
        R = rewards = np.random.default_rng(seed).normal(size=P.shape)
    model = rmdp.from_arrays(P, R)
    plain.assert_agrees(model.solve(DISCOUNTED), plain.q_values(lambda it: (P * it).sum(axis=2), rewards, 0.9))
    in_balls = plain.q_values(lambda it: plain.worst_l1(P, it, 0.3), rewards, 0.9)
    plain.assert_agrees(model.solve(DISCOUNTED, uncertainty="l1:0.3"), in_balls)

    lower, upper = P * 0.5 * (P > 0.05), np.minimum(P * 1.5, 1)
    between = plain.q_values(lambda it: plain.worst_interval(lower, upper, it), rewards, 0.9)
    plain.assert_agrees(rmdp.from_arrays(lower=lower, upper=upper, R=R).solve(DISCOUNTED), between)


@pytest.mark.parametrize("is_sparse", [False, True])
def test_the_forest_of_mdptoolbox(is_sparse):
    toolbox = mdptoolbox.mdp.PolicyIteration(*mdptoolbox.example.forest(30), 0.96)
    toolbox.run()
    answer = rmdp.from_arrays(*mdptoolbox.example.forest(30, is_sparse=is_sparse)).solve("Rmax=? [Cdiscount=0.96]")
    assert answer.policy.tolist() == list(toolbox.policy)
    assert (answer.values[:, 0] - 1e-9 <= toolbox.V).all() and (answer.values[:, 1] + 1e-9 >= toolbox.V).all()


def environment(name, **options):
    return gymnasium.make(f"{name}-v{gymnasium.envs.registration.find_highest_version(None, name)}", **options)


@pytest.mark.parametrize(
    ("name", "options"),
    [("Taxi", {}), ("FrozenLake", {"map_name": "8x8"}), ("CliffWalking", {}), ("CliffWalking", {"is_slippery": True})],
)
def test_gymnasium(name, options):
    env = environment(name, **options)
    states, actions = env.observation_space.n, env.action_space.n
    going_on, earned = np.zeros((actions, states, states)), np.zeros((states, actions))
    for state, action in np.ndindex(states, actions):
        for probability, following, reward, is_over in env.unwrapped.P[state][action]:
            going_on[action, state, following] += 0 if is_over else probability
            earned[state, action] += probability * reward
    q = plain.q_values(lambda it: earned.T + (going_on * it).sum(axis=2), np.zeros(going_on.shape), 0.9)

    model = rmdp.from_gymnasium(env)
    assert model.states[:states] == list(map(str, range(states))) and model.actions == list(map(str, range(actions)))
    answer = model.solve("Rmax=? [Cdiscount=0.9]")
    plain.assert_agrees(answer, q)
    assert answer.lower - 1e-9 <= env.unwrapped.initial_state_distrib @ q.max(axis=1) <= answer.upper + 1e-9
    assert answer.upper - answer.lower <= 1e-6


def test_an_environment_without_a_table_is_refused():
    with pytest.raises(rmdp.InputError, match="from_table"):
        rmdp.from_gymnasium(environment("Blackjack"))
