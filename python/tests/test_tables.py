import numpy as np
import pandas
import pytest

import rmdp

COLUMNS = {"state": [2, 2, 2, 0], "action": [3, 3, 1, 0], "next": [0, 5, 5, 5], "probability": [0.25, 0.75, 1, 1]}
FRAME = pandas.DataFrame(COLUMNS)


@pytest.mark.parametrize(
    "table",
    [
        COLUMNS,
        FRAME,
        FRAME.astype({"next": float}),
        FRAME.astype({"state": "category"}),
        FRAME.set_axis([7, 3, 9, 1]),
        FRAME.set_index(["state", "action"]),
        FRAME.to_dict("records"),
        FRAME.to_records(index=False),
    ],
)
def test_numbered_states_and_actions_keep_their_numbers(table):
    model = rmdp.from_table(table)
    assert (model.states, model.actions, model.initial_states) == (list("012345"), list("0123"), [2])
    answer = model.solve('Pmax=? [X "0"]')
    assert answer.policy.tolist() == [0, -1, 3, -1, -1, -1]
    np.testing.assert_allclose(answer.values[:, 0], [0, np.nan, 0.25, np.nan, np.nan, 0])
    assert answer.to_frame().index.tolist() == ["0", "2", "5"]
    assert model.solve('Pmax=? [X "0"]', policy=[0, 0, 1, 0, 0, 0]).upper == 0


def test_identifiers_are_no_positions():
    model = rmdp.from_table({"state": [90210], "next": [10001], "probability": [1]})
    assert model.states == ["90210", "10001"]


def test_a_matrix_has_its_states_in_the_index():
    matrix = pandas.DataFrame([[0.5, 0.5], [0, 1]], index=["ill", "well"], columns=["ill", "well"])
    assert rmdp.from_table(matrix).solve('T=? [F "well"]', exact=True).exact == 2


@pytest.mark.filterwarnings("ignore::rmdp.ModelWarning")
def test_the_options_are_the_command_lines(tmp_path, command_line):
    log = pandas.DataFrame({"here": list("aaaaaaaaabc"), "there": list("bbbbbbccacc")})
    log.to_csv(tmp_path / "log.csv", index=False)
    query = 'Pmin=? [X "b"]'
    model = rmdp.from_table(log, columns={"state": "here", "next": "there"}, sets="l1", confidence=0.9, initial="a")
    flags = ["--columns", "state=here,next=there", "--sets", "l1", "--confidence", "0.9", "--support", "any"]
    expected = command_line("solve", tmp_path / "log.csv", "--prop", query, *flags)
    answer = model.solve(query, support="any")
    assert (answer.lower, answer.guarantee) == (pytest.approx(expected["lower"]), expected["guarantee"])


def test_a_gap_is_a_mistake_with_its_line():
    with pytest.raises(rmdp.InputError) as caught:
        rmdp.from_table(FRAME.assign(next=[0, None, 5, 5]))
    assert caught.value.mistakes[0].line == 3
