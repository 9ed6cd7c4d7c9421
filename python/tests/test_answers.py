import io
import re
from fractions import Fraction

import numpy as np
import pandas
import pytest
from conftest import ROOT

import rmdp

COST, HOME = "Rminmax=? [F home]", 'Pmaxmin=? [F "home"]'
COURIER = ROOT / "models/courier.rmdp"


def test_values_q_values_and_the_policy(bridge):
    answer = bridge.solve(COST, uncertainty=("linf", Fraction(1, 5)), exact=True, environment=True)
    assert (answer.status, answer.exact, answer.exact_values) == ("converged", 2, {0: 2, 1: 0})
    assert answer.actions == ["bridge", "detour", "stay"] and answer.policy.tolist() == [0, 2]
    np.testing.assert_allclose(answer.q[0], [[2, 2], [3, 3], [np.nan] * 2], atol=1e-6)
    np.testing.assert_allclose(answer.environment[0, 0], [0.5, 0.5])
    assert 2 <= answer.policy_earns <= 2 + 1e-6
    assert answer.to_frame().loc["start"].tolist() == [*answer.values[0], "bridge"]


def test_truths(bridge):
    answer = bridge.solve("Pminmin>=0.9 [X home]")
    assert answer.holds is False and answer.truths.tolist() == [0, 1]
    assert answer.to_frame()["holds"].tolist() == [False, True]
    with pytest.raises(rmdp.Unavailable, match="truths"):
        answer.values  # noqa: B018


def test_without_all_states_there_are_no_arrays(bridge):
    answer = bridge.solve(COST, all_states=False)
    assert answer.lower <= 10 / 7 <= answer.upper
    with pytest.raises(rmdp.Unavailable, match="all_states"):
        answer.policy  # noqa: B018


def test_an_example_asks_its_own_query(courier):
    assert courier.solve().lower == pytest.approx(0.69756, abs=1e-5)


def test_listed_properties_and_constants(tmp_path):
    text = "dtmc\nconst double p;\nconst bool on;\nmodule m\nx:[0..9];\n[] x<9 -> p:(x'=x+1) + 1-p:true;\nendmodule"
    options = {"constants": {"p": Fraction(1, 3), "on": True}, "properties": '"soon": P=? [X on & x=1]\nT=? [F x=1]'}
    model = rmdp.parse(text, **options)
    assert [answer.exact for answer in model.solve_all(exact=True)] == [Fraction(1, 3), 3]
    assert model.solve("soon").name == "soon"
    assert len(rmdp.parse(text, stop_at_target="P=? [F x=1]", **options).states) == 2


def test_every_form_of_a_given_policy(bridge, tmp_path):
    (tmp_path / "policy.csv").write_text(table := "state,action\nstart,detour\n")
    sure = [
        [1, -1],
        np.array([1, 2], "u1"),
        [[0, 1, 0], [0, 0, 0]],
        {"start": "detour"},
        table,
        tmp_path / "policy.csv",
    ]
    longest = bridge.solve("Rmaxmax=? [F home]")
    frames = [pandas.read_csv(io.StringIO(table)), longest.to_frame()[["action"]], longest.to_frame()["action"]]
    for policy in [*sure, longest, *frames]:
        answer = bridge.solve(COST, policy=policy, exact=True)
        assert answer.exact == 3 and answer.policy[0] == 1 and np.isnan(answer.q[0, 0, 0])
    for policy in ([[0.5, 0.5, 0], [0, 0, 1]], {"start": {"bridge": Fraction(1, 2), "detour": 0.5}}):
        answer = bridge.solve(COST, policy=policy, exact=True)
        assert answer.exact == Fraction(40, 17) and answer.probabilities[0].tolist() == [0.5, 0.5, 0]
        assert not hasattr(answer, "policy")


@pytest.mark.parametrize(
    ("policy", "message"),
    [([0], "shape"), ([0.5, 2], "policy[0] is 0.5"), ([0, 0], "policy[1]"), ([[2, 0, 0], [0, 0, 1]], "policy[0, 0]")],
)
def test_a_wrong_policy_names_its_index(bridge, policy, message):
    with pytest.raises(rmdp.InputError, match=re.escape(message)):
        bridge.solve(COST, policy=policy)


def test_a_schedule_and_a_memory_are_never_cut_down():
    model = rmdp.parse("state s\n slow -> t\n quick -> won 0.6, lost 0.4\nstate t\n -> won\nstate won\nstate lost")
    timed = model.solve("Pmax=? [F<=2 won]")
    assert [timed.actions[it] for it in timed.schedule[1:, 0]] == ["quick", "slow"]
    with pytest.raises(rmdp.Unavailable, match="schedule"):
        timed.policy  # noqa: B018
    assert model.solve("Pmin=? [F<=2 won]", policy=timed).lower == 1

    hub = rmdp.parse("state hub\n left -> a\n right -> b\nstate a\n -> hub\nstate b\n -> hub")
    both = hub.solve("Pmax=? [(F a) & (F b)]")
    assert "memory" in both.policy_table and not hasattr(both, "policy") and not hasattr(both, "q")
    assert hub.solve("Pmin=? [(F a) & (F b)]", policy=both).lower == 1


def test_a_certificate_is_checked_and_a_forged_one_refused(courier):
    proof = courier.solve(HOME, uncertainty="l1:0.1", exact=True, certificate=True)
    assert courier.check(HOME, proof.certificate, uncertainty="l1:0.1").exact == Fraction(143, 205)
    with pytest.raises(rmdp.Refused):
        courier.check(HOME, proof.certificate, uncertainty="l1:0.2")


@pytest.mark.parametrize("study", ["compare", "simulate", "advise"])
def test_studies_are_the_command_lines(courier, command_line, study):
    report = getattr(courier, study)(HOME, uncertainty="l1:0.3")
    assert report.to_dict() == command_line(study, COURIER, "--prop", HOME, "--uncertainty", "l1:0.3")
    assert study[1:4] in repr(report) and "<strong>" in report._repr_html_()


def test_a_simulated_log_is_learnt_from(courier):
    log = courier.simulate(HOME, agent="random", walks=3000, log=True).to_frame()
    with pytest.warns(rmdp.ModelWarning):
        truth, learnt = courier.solve(HOME), rmdp.from_table(log, confidence=0.99).solve(HOME)
    assert truth.lower - 0.1 < learnt.upper < truth.lower and "99%" in learnt.guarantee


def test_a_patrol_is_simulated_and_compared():
    text = "state start\n go -> hall [0.7, 0.9], pit [0.1, 0.3]\nstate hall\n left -> a\n right -> b\n"
    model = rmdp.parse(text + "state a\n back -> hall\nstate b\n back -> hall\nstate pit")
    patrol = "Pmaxmin=? [(G F a) & (G F b)]"
    assert model.simulate(patrol).mean == pytest.approx(0.7, abs=0.05)
    assert "also robust" in model.compare(patrol).verdict


def test_mistakes_have_their_places(bridge, tmp_path):
    with pytest.raises(rmdp.InputError, match="m.rmdp:2:8") as caught:
        rmdp.parse("state start\n go -> strat", name="m.rmdp")
    assert caught.value.mistakes[0][:3] == ("m.rmdp", 2, 8) and "start" in caught.value.mistakes[0].suggestion
    with pytest.raises(rmdp.FileError, match="missing.rmdp"):
        rmdp.load(tmp_path / "missing.rmdp")
    for options in ({"uncertainty": 0.1}, {"uncertainty": "l1:-1"}, {"epsilon": 0}, {"time_limit": -1}):
        with pytest.raises(ValueError, match="uncertainty|radius|precision|time_limit"):
            bridge.solve(COST, **options)
    with pytest.raises(TypeError, match="'radius'"):
        bridge.solve(COST, radius=0.1)


def test_warnings_blame_the_callers_line():
    with pytest.warns(rmdp.ModelWarning, match="changes nothing") as caught:
        answer = rmdp.parse("state a\n -> a").solve("Pmaxmin=? [F a]", uncertainty="l1:0.1")
    assert [(it.filename, str(it.message)) for it in caught] == [(__file__, *answer.warnings)]


@pytest.mark.parametrize("extension", ["rmdp", "json", "drn", "umb", "csv"])
def test_a_saved_model_reads_back(courier, tmp_path, extension):
    path = tmp_path / f"saved.{extension}"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("warnings.warn", lambda *_, **__: None)
        courier.save(path, uncertainty="linf:0.05")
        assert rmdp.load(path).solve(HOME).lower == pytest.approx(0.69756, abs=1e-5)
    assert list(tmp_path.iterdir()) == [path]
