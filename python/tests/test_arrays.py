import re
from fractions import Fraction

import numpy as np
import plain
import pytest
import scipy.sparse

import rmdp

QUERY = "Rmaxmin=? [Cdiscount=0.5]"
# Eighths, which every type of float holds.
P = np.array([[[4, 4, 0], [0, 1, 7], [8, 0, 0]], [[0, 0, 8], [2, 2, 4], [0, 5, 3]]]) / 8
R = np.array([[1, 0], [2, 5], [0, 3]])


def with_repeats(matrix):
    rows, columns = np.indices(matrix.shape).reshape(2, -1)[:, ::-1]
    entries = np.tile(matrix[rows, columns] / 2, 2), (np.tile(rows, 2), np.tile(columns, 2))
    return scipy.sparse.coo_array(entries, matrix.shape)


def unsorted(matrix):
    return scipy.sparse.csr_array((matrix[:, ::-1].ravel(), [2, 1, 0] * 3, [0, 3, 6, 9]))


def unaligned(array):
    return np.frombuffer(b" " + array.tobytes(), offset=1).reshape(array.shape)


FORMS = [
    np.ndarray.tolist,
    np.asfortranarray,
    unaligned,
    lambda it: it[:, ::-1].copy()[:, ::-1],
    lambda it: np.repeat(it, 2, axis=2)[:, :, ::2],
    lambda it: np.vectorize(Fraction, [object])(it),
    np.ma.array,
    scipy.sparse.coo_array,
    *(lambda it, kind=kind: it.astype(kind) for kind in ("f2", "f4", ">f8", np.longdouble)),
    *(
        lambda it, make=make: [make(matrix) for matrix in it]
        for make in (scipy.sparse.csr_matrix, scipy.sparse.csc_array, scipy.sparse.lil_array, with_repeats, unsorted)
    ),
]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_an_array_is_the_same_model(form):
    by_successor = np.arange(18.0).reshape(P.shape)
    assert rmdp.from_arrays(form(P), form(by_successor)).export() == rmdp.from_arrays(P, by_successor).export()


def test_forms_of_rewards_and_whole_probabilities():
    expected = rmdp.from_arrays(P, R.astype(float)).export()
    for rewards in (R.astype("u1"), np.asfortranarray(R), R.tolist(), scipy.sparse.csr_array(R), plain.by_successor(R)):
        assert rmdp.from_arrays(P, rewards).export() == expected
    assert rmdp.from_arrays(P, [1, 2, 3]).export() == rmdp.from_arrays(P, [[1, 1], [2, 2], [3, 3]]).export()
    chain = rmdp.from_arrays(np.eye(2, dtype=bool)[::-1], {"cost": [1, 0], "gain": [0, 4]})
    assert chain.solve('R{"gain"}=? [C<=4]', exact=True).exact == 8


def changed(array, index, entry):
    array = array.astype(float)
    array[index] = entry
    return array


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"P": changed(P, (1, 2, 0), np.nan)}, "P[1, 2, 0] is NaN"),
        ({"P": [scipy.sparse.csr_array(it) for it in changed(P, (1, 2, 0), np.inf)]}, "P[1, 2, 0] is inf"),
        ({"P": changed(P, (0, 1, 2), 0.5)}, "P[0, 1, :]: the probabilities add up to 0.625"),
        ({"P": changed(P, (0, 0), [1.5, -0.5, 0])}, "P[0, 0, 1] is negative"),
        ({"P": P.transpose(1, 0, 2)}, "P.transpose(1, 0, 2)"),
        ({"P": [P[0], P[1, :2, :2]]}, "P[1] has the shape (2, 2), but needs (3, 3)"),
        ({"P": [[[1, 0], [1]]]}, "P[0] is no array"),
        ({"P": P[0, 0]}, "P has 1 dimensions"),
        ({"P": np.zeros((0, 3, 3))}, "P has 0 actions"),
        ({"P": np.zeros((1, 0, 0))}, "a model needs a state"),
        ({"P": P.astype(complex)}, "complex128"),
        ({"P": P.astype(str)}, "P[0] is no array"),
        ({"P": np.ma.masked_equal(P, 1)}, "P[0][2, 0] is masked"),
        ({"P": P, "lower": P}, "either P, or both"),
        ({"lower": P, "upper": changed(P, (1, 1, 2), 0)}, "lower[1, 1, 2] is 0.5, which is above upper[1, 1, 2]"),
        ({"lower": P / 2, "upper": P * 0.9}, "lower[0, 0, :] and upper[0, 0, :]: the set is empty"),
        ({"P": P, "R": changed(R, (2, 1), np.nan)}, "R[2, 1] is NaN"),
        ({"P": P, "R": {"cost": changed(P, (1, 0, 2), np.nan)}}, 'R["cost"][1, 0, 2] is NaN'),
        ({"P": P, "R": R.T}, "give R.T"),
        ({"P": changed(P, (1, 2), 0), "R": R}, "P[1, 2, :] is all 0, but R[2, 1] is 3"),
        ({"P": P, "initial": 3}, "initial has 3"),
        ({"P": P, "initial": [0, 1]}, "initial has the shape (2,)"),
        ({"P": P, "initial": [0.5, 0.4, 0]}, "add up to 0.9"),
        ({"P": P, "initial": [0.5, np.nan, 0.5]}, "initial[1] is NaN"),
        ({"P": P, "labels": {"goal": [0, 0, 1]}}, "give it the type bool"),
        ({"P": P, "labels": {"goal": [-1]}}, "has -1"),
        ({"P": P, "states": "aba"}, "the states 0 and 2 are both called"),
        ({"P": P, "actions": ["go"]}, "1 names for 2 actions"),
    ],
)
def test_a_mistake_names_its_index(arguments, message):
    with pytest.raises(rmdp.InputError, match=re.escape(message)):
        rmdp.from_arrays(**arguments)


def test_an_action_that_a_state_lacks_keeps_its_number():
    barred = rmdp.from_arrays(P, changed(R, (1, 0), -np.inf)).solve(QUERY)
    assert np.argwhere(np.isnan(barred.q[..., 0])).tolist() == [[1, 0]] and barred.policy[1] == 1
    with pytest.warns(rmdp.ModelWarning, match=re.escape("2 rows are all 0, first P[0, 2, :]")):
        ended = rmdp.from_arrays(changed(P, (slice(None), 2), 0), changed(R, 2, 0)).solve(QUERY)
    assert ended.policy[2] == -1 and ended.values[2].tolist() == [0, 0] and ended.q.shape == (3, 2, 2)


def test_names_labels_and_initial_states():
    names = {"states": ["2", "b", "0"], "actions": ["go", "wait"]}
    model = rmdp.from_arrays(P, R, labels={"far": ["0"], "near": np.array([True, True, False])}, initial="b", **names)
    assert (model.states, model.actions, model.initial_states) == (*names.values(), [1])
    assert model.labels == {"far": [2], "near": [0, 1]}
    assert model.solve('Pmax=? [X "far"]', exact=True).exact == Fraction(7, 8)

    values = rmdp.from_arrays(P, R).solve(QUERY, exact=True).exact_values
    for initial in ([0.25, 0, 0.75], {2: 0.75, 0: 0.25}):
        assert rmdp.from_arrays(P, R, initial=initial).solve(QUERY, exact=True).exact == (values[0] + 3 * values[2]) / 4


def test_the_model_keeps_nothing_of_the_callers_arrays():
    arrays = P.copy(), R.astype(float)
    model = rmdp.from_arrays(*arrays)
    for array in arrays:
        array[:] = 0
    assert model.export() == rmdp.from_arrays(P, R).export()


def test_a_whole_number_that_no_double_holds_is_told():
    with pytest.warns(rmdp.ModelWarning, match=re.escape("R[1] is past 2**53")):
        rmdp.from_arrays(P, np.array([0, 2**53 + 1, 0]))


def test_a_set_over_all_states_is_that_of_dense_value_iteration() -> None:
    rng = np.random.default_rng(5)
    P, R = np.zeros((2, 6, 6)), rng.random((6, 2))
    for action, state in np.ndindex(2, 6):
        P[action, state, rng.choice(6, 2, replace=False)] = 0.25, 0.75
    values = np.zeros(6)
    for _ in range(200):
        values = (R + 0.8 * (0.9 * (P @ values).T + 0.1 * values.min())).max(axis=1)
    model, query = rmdp.from_arrays(P, R), "Rmaxmin=? [Cdiscount=0.8]"
    answer = model.solve(query, uncertainty="contamination:0.1", support="any")
    assert answer.values.shape == (6, 2)
    assert np.allclose(answer.values[:, 0], values, atol=1e-5)
    both = model.solve(query, uncertainty="l1:0.3,linf:0.1")
    assert np.allclose(both.values, model.solve(query, uncertainty="linf:0.1").values, atol=1e-5)
    with pytest.raises(ValueError, match="over all states, not kl"):
        model.solve(query, uncertainty="kl:0.1", support="any")


def test_a_shared_budget_gives_probabilities_that_play_back():
    P = np.zeros((2, 3, 3))
    P[:, 0], P[:, 1, 1], P[:, 2, 2] = [[0, 0.6, 0.4], [0, 0.9, 0.1]], 1, 1
    R = np.zeros_like(P)
    R[:, 0, 1] = 10, 5
    model, query = rmdp.from_arrays(P, R), "Rmaxmin=? [C]"
    answer = model.solve(query, uncertainty="s-l1:0.6")
    assert answer.lower == pytest.approx(4)
    assert np.allclose(answer.probabilities[0], [1 / 3, 2 / 3])
    assert np.allclose(answer.q[0, :, 0], 3)
    assert model.solve(query, uncertainty="s-l1:0.6", policy=answer.probabilities).lower == pytest.approx(4)
