"""How a figure is written for people, alike in every sentence, table and report."""

from string import ascii_uppercase


def number(value: float, decimals: int = 0) -> str:
    """Return a number with commas and a true minus. What rounds to zero has no sign."""
    return f"{value:z,.{decimals}f}".replace("-", "−")


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 text" or "1,200 texts"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent(share: float, decimals: int = 0) -> str:
    """Return a measured share. One that stops short of none or all is not rounded to it."""
    while 0 < share < 1 and round(share, decimals + 2) in (0, 1):
        decimals += 1
    return f"{share:.{decimals}%}"


def given(share: float) -> str:
    """Return a share that the user gave, such as a prior, with all its digits."""
    return f"{share:.10%}"[:-1].rstrip("0").rstrip(".") + "%"


def chance(probability: float | None) -> str:
    """Return a learnt probability, which is never certain."""
    if probability is None:
        return "-"
    if probability > 0.99:
        return "over 99%"
    return "under 1%" if probability < 0.01 else f"{probability:.0%}"


def times(log10_ratio: float) -> str:
    """Return the size of a likelihood ratio, to two digits."""
    return f"{float(f'{10 ** abs(log10_ratio):.2g}'):,.12g}"


def odds(log10_ratio: float) -> str:
    """Return a likelihood ratio as odds."""
    return f"{times(log10_ratio)} to 1" if log10_ratio >= 0 else f"1 to {times(log10_ratio)}"


def rate(per_thousand: float) -> str:
    """Return a habit's rate. One that is merely rare is not rounded to none."""
    return "<0.1" if 0 < per_thousand < 0.1 else f"{per_thousand:,.1f}"


def group_label(group: int) -> str:
    """Return a group's letters, as a sheet names its columns: 0 is A, and 26 is AA."""
    more, last = divmod(group, len(ascii_uppercase))
    return (group_label(more - 1) if more > 0 else "") + ascii_uppercase[last]
