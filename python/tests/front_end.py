"""Answers the cases of www/tests/front-ends.spec.ts, from JSON on standard input, in the command line's form."""

import json
import sys
import warnings

import numpy as np

import rmdp


def pair(bounds):
    return [it if np.isfinite(it) else str(it) for it in bounds.tolist()]


def answered(paths, query, uncertainty=None):
    try:
        answer = rmdp.load(*paths).solve(query, uncertainty=uncertainty)
    except rmdp.Error as error:
        return {"refusal": error.mistakes[0].message if getattr(error, "mistakes", None) else str(error)}
    found = answer.to_dict()
    found.pop("policy_earns", None)
    rows = {name: answer.states.index(name) for name in answer.to_frame().index}
    if hasattr(answer, "truths"):
        found["values"] = {name: {0: False, 1: True}.get(answer.truths[row]) for name, row in rows.items()}
    elif hasattr(answer, "values"):
        found["values"] = {name: pair(answer.values[row]) for name, row in rows.items()}
    if hasattr(answer, "q"):
        worths = {name: zip(answer.actions, answer.q[row], strict=True) for name, row in rows.items()}
        found["q_values"] = {name: {a: pair(q) for a, q in own if not np.isnan(q[0])} for name, own in worths.items()}
    return found


warnings.simplefilter("ignore", rmdp.ModelWarning)
json.dump([answered(**case) for case in json.load(sys.stdin)], sys.stdout)
