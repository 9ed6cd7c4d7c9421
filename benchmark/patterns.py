"""The specification patterns of Dwyer, Avrunin and Corbett (ICSE 1999), each in its five scopes."""

SCOPES = ("globally", "before r", "after q", "between q and r", "after q until r")


def at_most_twice(last: str) -> str:
    """Up to `r`, there are at most two stretches of `p`."""
    return f"(!p & !r) U (r | ((p & !r) U (r | ((!p & !r) U (r | ((p & !r) U (r | {last})))))))"


TWICE = "!p W (p W (!p W (p W (G !p))))"
S_THEN_T = "(s & !p & (X (!p U t)))"
ANSWERED = "(p => (!r U (s & !r)))"
CHAINED = "((s & (X (!r U t))) => (X (!r U (t & (F p)))))"
CHAIN = "(p => (!r U (s & !r & (X (!r U t)))))"
CONSTRAINED = "(p => (!r U (s & !r & !z & (X ((!r & !z) U t)))))"
NO_CHAIN = "!(s & !r & (X (!r U (t & !r))))"

PATTERNS = {
    "absence": (
        "G !p",
        "(F r) => (!p U r)",
        "G (q => (G !p))",
        "G ((q & !r & (F r)) => (!p U r))",
        "G ((q & !r) => (!p W r))",
    ),
    "existence": (
        "F p",
        "!r W (p & !r)",
        "(G !q) | (F (q & (F p)))",
        "G ((q & !r) => (!r W (p & !r)))",
        "G ((q & !r) => (!r U (p & !r)))",
    ),
    "bounded existence": (
        TWICE,
        f"(F r) => ({at_most_twice('(!p U r)')})",
        f"(F q) => (!q U (q & ({TWICE})))",
        f"G ((q & (F r)) => ({at_most_twice('(!p U r)')}))",
        f"G (q => ({at_most_twice('(!p W r) | (G p)')}))",
    ),
    "universality": (
        "G p",
        "(F r) => (p U r)",
        "G (q => (G p))",
        "G ((q & !r & (F r)) => (p U r))",
        "G ((q & !r) => (p W r))",
    ),
    "precedence": (
        "!p W s",
        "(F r) => (!p U (s | r))",
        "(G !q) | (F (q & (!p W s)))",
        "G ((q & !r & (F r)) => (!p U (s | r)))",
        "G ((q & !r) => (!p W (s | r)))",
    ),
    "response": (
        "G (p => (F s))",
        f"(F r) => ({ANSWERED} U r)",
        "G (q => (G (p => (F s))))",
        f"G ((q & !r & (F r)) => ({ANSWERED} U r))",
        f"G ((q & !r) => ({ANSWERED} W r))",
    ),
    "two causes precede": (
        f"(F p) => (!p U {S_THEN_T})",
        f"(F r) => (!p U (r | {S_THEN_T}))",
        f"(G !q) | (!q U (q & ((F p) => (!p U {S_THEN_T}))))",
        f"G ((q & (F r)) => (!p U (r | {S_THEN_T})))",
        f"G (q => ((F p) => (!p U (r | {S_THEN_T}))))",
    ),
    "one cause precedes two": (
        "(F (s & (X (F t)))) => (!s U p)",
        f"(F r) => ({NO_CHAIN} U (r | p))",
        "(G !q) | (!q U (q & ((F (s & (X (F t)))) => (!s U p))))",
        f"G ((q & (F r)) => ({NO_CHAIN} U (r | p)))",
        f"G (q => (({NO_CHAIN} U (r | p)) | (G !(s & (X (F t))))))",
    ),
    "one response to two": (
        "G ((s & (X (F t))) => (X (F (t & (F p)))))",
        f"(F r) => ({CHAINED} U r)",
        "G (q => (G ((s & (X (F t))) => (X (!t U (t & (F p)))))))",
        f"G ((q & (F r)) => ({CHAINED} U r))",
        f"G (q => ({CHAINED} U (r | (G {CHAINED}))))",
    ),
    "two responses to one": (
        "G (p => (F (s & (X (F t)))))",
        f"(F r) => ({CHAIN} U r)",
        "G (q => (G (p => (s & (X (F t))))))",
        f"G ((q & (F r)) => ({CHAIN} U r))",
        f"G (q => ({CHAIN} U (r | (G (p => (s & (X (F t))))))))",
    ),
    "constrained chain": (
        "G (p => (F (s & !z & (X (!z U t)))))",
        f"(F r) => ({CONSTRAINED} U r)",
        "G (q => (G (p => (s & !z & (X (!z U t))))))",
        f"G ((q & (F r)) => ({CONSTRAINED} U r))",
        f"G (q => ({CONSTRAINED} U (r | (G (p => (s & !z & (X (!z U t))))))))",
    ),
}
