"""Two self-stabilising rings without uncertainty, whose states have many successors or many choices.

Both start with a token at every process, and ask for the expected number of steps until one is left.
"""

from pathlib import Path

from runners import Instance


def written(path: Path, lines: list[str], tokens: list[str]) -> Path:
    path.write_text("\n".join([*lines, f'label "stable" = {"+".join(tokens)}=1;', "rewards true : 1; endrewards\n"]))
    return path


def herman(folder: Path, size: int) -> Instance:
    """All processes move at once, and each with a token tosses a coin (Herman 1990). `size` must be odd."""
    lines, tokens = ["dtmc"], []
    for at in range(size):
        own, left = f"x{at}", f"x{(at - 1) % size}"
        toss = f"[step] {own}={left} -> 0.5:({own}'=0) + 0.5:({own}'=1);"
        lines.append(f"module p{at} {own}:[0..1]; {toss} [step] {own}!={left} -> ({own}'={left}); endmodule")
        tokens.append(f"({own}={left} ? 1 : 0)")
    model = written(folder / "herman.prism", lines, tokens)
    return Instance(f"Herman's ring of {size}", model, 'R=? [F "stable"]')


def israeli_jalfon(folder: Path, size: int) -> Instance:
    """The agent picks a token, which moves to a random side and merges with one there (Israeli and Jalfon 1990)."""
    tokens = [f"q{at}" for at in range(size)]
    lines = ["mdp", *(f"global {token}:[0..1] init 1;" for token in tokens)]
    for at, own in enumerate(tokens):
        moves = (f"0.5:({own}'=0)&({tokens[(at + side) % size]}'=1)" for side in (-1, 1))
        lines.append(f"module p{at} [] {own}=1 -> {' + '.join(moves)}; endmodule")
    model = written(folder / "tokens.prism", lines, tokens)
    # The sum of the squared gaps between the tokens grows by 2 a step on average, from size to size².
    return Instance(f"Israeli and Jalfon's ring of {size}", model, 'Rmax=? [F "stable"]', value=size * (size - 1) / 2)
