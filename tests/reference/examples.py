"""Derives the values that tests/examples.rs expects, sharing no code with the solver.

Each model is typed again here, and solved by plain value iteration with SciPy as the environment.
Run: python3 tests/reference/examples.py (needs NumPy and SciPy).
"""

import numpy as np
from scipy.optimize import brentq, linprog, minimize, minimize_scalar
from scipy.stats import beta

# A set is a function from the successors' values to their least expectation.


def point(*p):
    return lambda v: float(np.dot(p, v))


def vertices(*points):
    return lambda v: min(float(np.dot(p, v)) for p in points)


def interval(*ranges):
    def least(v):
        p = [low for low, _ in ranges]
        for i in np.argsort(v):
            p[i] += min(ranges[i][1] - p[i], 1 - sum(p))
        return float(np.dot(p, v))

    return least


def linf(center, radius):
    return interval(*[(max(c - radius, 0), c + radius) for c in center])


def relative(center, radius):
    return interval(*[(c * (1 - radius), c * (1 + radius)) for c in center])


def l1(center, radius):
    def least(v):
        order, p, left = np.argsort(v), list(center), radius / 2
        for i in order[:0:-1]:
            moved = min(left, p[i])
            p[i], p[order[0]], left = p[i] - moved, p[order[0]] + moved, left - moved
        return float(np.dot(p, v))

    return least


def contamination(center, radius):
    return lambda v: (1 - radius) * float(np.dot(center, v)) + radius * min(v)


def halfspaces(a, b):
    return lambda v: linprog(v, A_ub=a, b_ub=b, A_eq=[np.ones(len(v))], b_eq=[1]).fun


def wasserstein(center, radius):
    """Moving mass from the i-th successor to the j-th costs |i - j|."""
    n = len(center)
    cost = [abs(i - j) for i in range(n) for j in range(n)]
    rows = np.kron(np.eye(n), np.ones(n))
    return lambda v: linprog(np.tile(v, n), A_ub=[cost], b_ub=[radius], A_eq=rows, b_eq=center).fun


def curved(center, slack):
    def least(v):
        spread = np.ptp(v)
        if spread == 0:
            return v[0]
        scaled = (v - min(v)) / spread
        constraints = [{"type": "eq", "fun": lambda p: sum(p) - 1}, {"type": "ineq", "fun": slack}]
        bounds, options = [(1e-14, 1)] * len(v), {"ftol": 1e-14, "maxiter": 500}
        best = minimize(lambda p: p @ scaled, center, method="SLSQP", bounds=bounds, constraints=constraints, options=options)
        return float(best.x @ v)

    return least


def lp(norm, center, radius, weights=1):
    return curved(center, lambda p: 1 - sum(abs(np.multiply(weights, p - center) / radius) ** norm))


def kl(center, radius):
    return curved(center, lambda p: radius - sum(p * np.log(p / center)))


def chi2(center, radius):
    return curved(center, lambda p: radius - sum((p - center) ** 2 / center))


SURE = point(1)


def solve(model, agent, environment, fixed={}, start=0.0, discount=1.0, steps=None, average=False):
    """Values and best actions of {state: {action: (reward, successors, set)}}. States in `fixed` keep their value."""
    sign = 1 if environment is min else -1
    values = {state: start for state in model} | fixed
    gains = values
    for _ in range(steps or 10**6):
        worth = {
            state: {
                action: reward + discount * sign * least(sign * np.array([values[t] for t in to]))
                for action, (reward, to, least) in actions.items()
            }
            for state, actions in model.items()
        }
        new = {state: agent(worth[state].values()) for state in model} | fixed
        if average:
            # Staying put half of the time removes periods, and halves the gain.
            new = {state: (new[state] + values[state]) / 2 for state in model}
        moves = {state: 2 * (new[state] - values[state]) for state in model}
        settled = max(abs(moves[state] - (gains[state] if average else 0)) for state in model) < 1e-10
        values, gains = new, moves
        if settled and not steps:
            break
    best = {state: agent(worth[state], key=worth[state].get) for state in model}
    return {state: (round(float((gains if average else values)[state]), 7), best[state]) for state in model}


def courier(radius):
    model = {
        "depot": {"hills": (0, ["pass"], SURE), "river": (0, ["ford"], SURE)},
        "pass": {"climb": (0, ["peak", "depot", "lost"], l1([0.6, 0.35, 0.05], radius))},
        "peak": {"descend": (0, ["home", "pass", "lost"], l1([0.7, 0.25, 0.05], radius))},
        "ford": {"wade": (0, ["home", "depot", "lost"], l1([0.6, 0.1, 0.3], radius))},
    }
    return solve(model, max, min, {"home": 1, "lost": 0})["depot"]


def shapes(environment):
    c = [0.5, 0.3, 0.2]
    sets = {
        "relative": relative(c, 0.3),
        "intervals": interval((0.4, 0.6), (0.25, 0.35), (0.1, 0.3)),
        "corners": vertices([0.7, 0.2, 0.1], [0.35, 0.55, 0.1], [0.45, 0.15, 0.4]),
        "ranked": halfspaces([[-1, 1, 0], [0, -1, 1], [0, 0, -1]], [0, 0, -0.1]),
        "l1": l1(c, 0.3),
        "l2": lp(2, c, 0.15),
        "l3": lp(3, c, 0.15),
        "linf": linf(c, 0.12),
        "weighted": lp(2, c, 0.2, [3, 1, 1]),
        "mixed": contamination(c, 0.25),
        "kl": kl(c, 0.08),
        "chi2": chi2(c, 0.12),
        "moved": wasserstein(c, 0.14),
    }
    model = {name: {"throw": (0, ["win", "draw", "lose"], least)} for name, least in sets.items()}
    return solve(model, max, environment, {"win": 1, "draw": 0, "lose": 0}, steps=1)


def lake(n, doubt):
    def actions(x, y):
        if (x, y) in [(1, 0), (2, 0), (3, 0)]:
            return {"swim": (10, [(0, 0)], SURE)}
        moves = {}
        for name, (dx, dy) in {"east": (1, 0), "west": (-1, 0), "south": (0, 1), "north": (0, -1)}.items():
            to = [(min(max(x + i, 0), n - 1), min(max(y + j, 0), n - 1)) for i, j in [(dx, dy), (dy, dx), (-dy, -dx)]]
            slip = (max(0, 0.02 - doubt), 0.02 + doubt)
            moves[name] = (1, to, interval((1 - 2 * slip[1], 1 - 2 * slip[0]), slip, slip))
        return moves

    model = {(x, y): actions(x, y) for x in range(n) for y in range(n) if (x, y) != (n - 1, 0)}
    return solve(model, min, max, {(n - 1, 0): 0})


def machine(radius):
    around = lambda *c: kl(list(c), radius)
    replace = (12, ["new"], SURE)
    model = {
        "new": {"run": (0, ["new", "used"], around(0.8, 0.2))},
        "used": {"run": (1, ["used", "worn", "broken"], around(0.75, 0.2, 0.05)), "replace": replace},
        "worn": {"run": (2, ["worn", "broken"], around(0.9, 0.1)), "replace": replace},
        "broken": {"replace": (30, ["new"], SURE)},
    }
    return solve(model, min, max, discount=0.9)


def treatment(radius):
    states = ["well", "mild", "severe", "dead"]
    model = {
        "mild": {
            "medicate": (0.8, states, wasserstein([0.1, 0.7, 0.15, 0.05], 0.02)),
            "operate": (0.5, states, wasserstein([0.6, 0.15, 0.05, 0.2], radius)),
        },
        "severe": {"care": (0.4, states[1:], wasserstein([0.1, 0.6, 0.3], 0.02))},
        "well": {"live": (1, ["well", "mild", "dead"], point(0.85, 0.1, 0.05))},
    }
    return solve(model, max, min, {"dead": 0})["mild"]


def inventory(radius):
    def order(stock, sold, n):
        sales = {}
        for wanted, p in enumerate([0.1, 0.3, 0.4, 0.2]):
            sales[min(wanted, stock + n)] = sales.get(min(wanted, stock + n), 0) + p
        profit = 5 * sold - 0.2 * stock - 2 * n - (n > 0)
        return profit, [(stock + n - k, k) for k in sales], contamination(list(sales.values()), radius)

    model = {(stock, sold): {n: order(stock, sold, n) for n in range(5 - stock)} for stock in range(5) for sold in range(4)}
    return solve(model, max, min, average=True)[0, 0]


def protocol(tries, steps):
    model, fixed = {"acknowledged": {"ack": (0, ["done"], SURE)}}, {"done": 1, ("ready", tries): 0}
    for n in range(tries):
        model["ready", n] = {"radio": (0, [("radio", n)], SURE), "cable": (0, [("queued", n)], SURE)}
        model["radio", n] = {"": (0, [("arrived", n), ("lost", n)], interval((0.6, 0.8), (0.2, 0.4)))}
        model["queued", n] = {"": (0, [("arrived", n), ("queued", n)], interval((0.2, 0.3), (0.7, 0.8)))}
        model["arrived", n] = {"": (0, ["acknowledged", ("lost", n)], interval((0.9, 0.95), (0.05, 0.1)))}
        model["lost", n] = {"timeout": (0, [("ready", n + 1)], SURE)}
    return solve(model, max, min, fixed, steps=steps)["ready", 0]


def drone(steps):
    model = {
        "high": {
            "hover": (0, ["high", "low", "crashed"], vertices([0.9, 0.1, 0], [0.6, 0.39, 0.01], [0.8, 0.18, 0.02])),
            "land": (0, ["landed", "crashed"], vertices([0.95, 0.05], [0.85, 0.15])),
        },
        "low": {
            "climb": (0, ["high", "low", "crashed"], vertices([0.8, 0.2, 0], [0.5, 0.45, 0.05], [0.7, 0.22, 0.08])),
            "land": (0, ["landed", "crashed"], vertices([0.95, 0.05], [0.88, 0.12])),
        },
    }
    return solve(model, max, min, {"landed": 1, "crashed": 0}, start=1.0, steps=steps)


def fishery(steps):
    around = lambda *c: lp(2, list(c), 0.1)
    model = {
        "plenty": {"trawl": (10, ["plenty", "scarce", "ruined"], around(0.3, 0.55, 0.15)), "angle": (5, ["plenty", "scarce"], around(0.85, 0.15))},
        "scarce": {"trawl": (4, ["scarce", "ruined"], around(0.4, 0.6)), "rest": (0, ["plenty", "scarce"], around(0.7, 0.3))},
    }
    return solve(model, max, min, {"ruined": 0}, steps=steps)["plenty"]


def farm(orchard):
    model = {
        "bare": {"till": (0, ["rich"], SURE), "plant": (-20, ["orchard"], SURE)},
        "rich": {"wheat": (9, ["tired", "poor"], halfspaces([[-1, 2]], [0]))},
        "tired": {"clover": (1, ["rich"], SURE)},
        "poor": {"manure": (-3, ["rich"], SURE)},
        "orchard": {"pick": (orchard, ["orchard"], SURE)},
    }
    return solve(model, max, min, average=True, steps=400)["bare"]


def burglar(radius, guarded):
    around = lambda *c: chi2(list(c), radius)
    model = {
        "gate": {"lawn": (0, ["terrace", "gate", "seen"], around(0.7, 0.1, 0.2)), "hedge": (0, ["cellar", "gate", "caught"], around(0.5, 0.4, 0.1))},
        "terrace": {"door": (0, ["vault", "seen"], around(0.8, 0.2))},
        "cellar": {"stairs": (0, ["vault", "cellar", "caught"], around(0.6, 0.3, 0.1))},
    }
    fixed = {"vault": 1, "caught": 0}
    if guarded:
        fixed["seen"] = 0
    else:
        model["seen"] = {"dash": (0, ["vault", "caught"], around(0.6, 0.4))}
    return solve(model, max, min, fixed)["gate"]


def no_best_pick(gap):
    """The largest share of the leaving mass that can reach the goal: a ray with that share just touches the ball."""
    distance = lambda share, left: np.hypot(gap * (0.5 - left), np.hypot(share * left, (1 - share) * left - 0.5))
    nearest = lambda share: minimize_scalar(lambda left: distance(share, left), bounds=(0, 1), options={"xatol": 1e-12})
    share = brentq(lambda share: nearest(share).fun - 0.5, 0.5, 1)
    return round(share, 7), round(float(nearest(share).x), 4)


def parcels():
    """Each action's better outcome gets the lower end of its Clopper-Pearson interval; six intervals share the 5%."""
    least = lambda good, bad: beta.ppf(0.05 / 12, good, bad + 1)
    ramp, stairs, ring = least(68, 34), least(44, 8), least(66, 18)
    porch = (10 * ring - (1 - ring)) / (1 - 0.9 * (1 - ring))
    return {"ramp": (0.9 * ramp * porch - 1) / (1 - 0.9 * (1 - ramp)), "stairs": 20 * stairs - 10}


def cohort(sign):
    """The worst case for the sign 1, and the best for -1. The rest of a row can be anything that the others leave."""
    well = [(0.95, [(0, 1), (0.09, 0.15), (0.01, 0.03)]), (0.92, [(0, 1), (0.03, 0.16), (0.01, 0.03)])]
    ill = [(0.6, [(0.03, 0.07), (0, 1), (0.12, 0.18)]), (0.5, [(0.15, 0.45), (0, 1), (0.1, 0.32)])]
    v = np.zeros(3)
    for _ in range(40):
        best = [max(qaly + sign * interval(*row)(sign * v) / 1.03 for qaly, row in rows) for rows in (well, ill)]
        v = np.array([*best, 0])
    return round(v[0], 7)


if __name__ == "__main__":
    print("courier", {radius: courier(radius) for radius in [0.1, 0.25]})
    print("shapes", shapes(min), shapes(max))
    print("lake", {doubt: lake(5, doubt)[0, 0] for doubt in [0.01, 0.15]})
    print("machine", {radius: machine(radius) for radius in [0.05, 0.2]})
    print("treatment", {radius: treatment(radius) for radius in [0.1, 0.4]})
    print("inventory", {radius: inventory(radius) for radius in [0.1, 0.5]})
    print("protocol", {steps: protocol(3, steps) for steps in [12, 30]})
    print("drone", {steps: drone(steps) for steps in [3, None]})
    print("fishery", {steps: fishery(steps) for steps in [2, 10]})
    print("farm", {orchard: farm(orchard) for orchard in [4, 4.5]})
    print("burglar", {guarded: burglar(0.02, guarded) for guarded in [True, False]})
    print("no-best-pick", {gap: no_best_pick(gap) for gap in [0.1, 0.01]})
    print("parcels", parcels())
    print("cohort", {sign: cohort(sign) for sign in [1, -1]})
