import _thread
import itertools
import pickle
import signal
import threading

import distributed
import numpy as np
import plain
import pytest
from conftest import ROOT

import rmdp

QUERY = "Rmaxmin=? [Cdiscount=0.9]"


def test_steps_close_around_the_value(courier):
    steps = list(courier.steps(algorithm="bounded"))
    assert len(steps) > 5 and [step.iterations for step in steps] == list(range(1, len(steps) + 1))
    assert all(step.lower <= 143 / 205 <= step.upper for step in steps) and steps[-1].upper - steps[-1].lower <= 1e-6
    assert courier.solve(algorithm="bounded", all_states=False).history.tolist() == list(map(list, steps))


def test_leaving_the_loop_ends_the_work(endless):
    model, query = endless
    assert [step.iterations for step in itertools.islice(model.steps(query), 3)] == [1, 2, 3]


def test_a_time_limit_gives_true_bounds_and_a_warning(endless):
    model, query = endless
    with pytest.warns(rmdp.ModelWarning, match="time limit"):
        answer = model.solve(query, time_limit=0.05)
    assert answer.status == "time-limit" and answer.lower <= 1e9 / 1.6 <= answer.upper


def test_another_thread_runs_meanwhile_and_can_interrupt(endless):
    # A shell starts a background job with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    model, query = endless
    lines, has_begun = [], threading.Event()
    threading.Thread(target=lambda: has_begun.wait() and _thread.interrupt_main(), daemon=True).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        model.solve(query, progress=lambda line: (lines.append(line), has_begun.set()))
    assert lines[0].startswith("sweep ")
    # On a machine that stalls, the bounds come too late.
    answer = caught.value.answer
    assert answer is None or (answer.status == "interrupted" and answer.lower <= 1e9 / 1.6 <= answer.upper)


def models():
    P, R = plain.random_model(1, 9, 3, density=0.4)
    R[2, 1] = R[4] = -np.inf
    rewards, labels = {"gain": R, "toll": P * 7}, {"goal": [1, 3]}
    yield rmdp.from_arrays(P, rewards, labels=labels, initial={0: 0.5, 3: 0.5}, states="abcdefghi", actions="xyz")
    yield rmdp.from_arrays(lower=P * (P > 0.2), upper=P * 1.1, R=R)
    yield rmdp.load(ROOT / "tests/formats/samples/trip.tra")
    yield rmdp.from_table({"state": [0, 0, 1], "next": [0, 1, 0], "reward": [1, 1, 0]}, sets="l1", confidence=0.5)


@pytest.mark.filterwarnings("ignore::rmdp.ModelWarning")
def test_models_answers_and_errors_are_pickled():
    for model in models():
        copy, query = pickle.loads(pickle.dumps(model)), "R{1}maxmin=? [Cdiscount=0.9]"
        assert (copy.export(), copy.warnings) == (model.export(), model.warnings)
        answer, again = model.solve(query), pickle.loads(pickle.dumps(copy.solve(query)))
        np.testing.assert_array_equal(again.q, answer.q)
        assert again.to_frame().equals(answer.to_frame()) and repr(again) == repr(answer)
    with pytest.raises(rmdp.InputError) as caught:
        rmdp.parse("state a\n -> b")
    assert pickle.loads(pickle.dumps(caught.value)).mistakes == caught.value.mistakes


def test_a_sweep_spreads_over_a_cluster():
    model, radii = rmdp.from_arrays(*plain.random_model(2, 20, 3)), [0, 0.1, 0.2, 0.3]
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        shared = client.scatter(model, broadcast=True)
        futures = [client.submit(rmdp.Model.solve, shared, QUERY, uncertainty=("l1", it)) for it in radii]
        spread = rmdp.Sweep(radii, client.gather(futures))
    assert spread.to_frame().equals(model.sweep(QUERY, "l1", radii).to_frame())
    assert (np.diff(spread.upper) < 0).all()
