"""The VIPR checker: honest proofs, a forgery for each rule, and files that it must refuse."""

import io
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import pytest

from divpath.certificates import vipr

# Minimise x + y over whole numbers with 2x + 2y >= 3. z is continuous, and between 0 and 4.
MODEL = """% a remark
VER 1.0 VAR 3 x y z INT 2 0 1 OBJ min 2 0 1 1 1
CON 5 4  x G 0 1 0 1  y G 0 1 1 1  z> G 0 1 2 1  z< G -8 1 2 -2  row G 3 2 0 2 1 2
"""
BEST = "SOL 1 best 1 0 2"
ROUNDED = "G 2 OBJ { rnd 1 4 1/2 }"
SPLIT = "L 1 OBJ { asm }", "G 2 OBJ { asm }", "G 1 0 { lin 2 4 0.5 5 -1 }"
OTHER_WAY = MODEL.replace("min 2 0 1 1 1", "max 2 0 -1 1 -1")
EMPTY = MODEL.replace("row G", "row E")
CUT_OFF = "L 1 OBJ { sol }", "G 1 0 { lin 2 4 1/2 5 -1 }"


def proof(*steps, model=MODEL, claim="range 2 2", solutions=BEST):
    lines = "".join(f"d {step} -1\n" for step in steps)
    return f"{model}RTP {claim}\n{solutions}\nDER {len(steps)}\n{lines}"


def bound(side, *steps, **keywords):
    return proof(*steps, claim=f"range {side} inf", **{"solutions": "SOL 0"} | keywords)


def split(down, up, reason="uns 5 5 6 6"):
    """A true proof that is false only if this split is no split."""
    steps = f"{down} {{ asm }}", f"{up} {{ asm }}", ROUNDED
    return proof(*steps, f"G 2 OBJ {{ {reason.replace('5 5 6 6', '7 5 7 6')} }}")


TWO = "the minimum is 2"
HONEST = [
    (proof(ROUNDED), TWO),
    (proof(ROUNDED).replace("VER 1.0", "VER 1.1").replace(" -1\n", " -1 global % so\n"), TWO),
    (proof(*SPLIT, "G 2 OBJ { uns 7 5 6 6 }"), TWO),
    (proof(*SPLIT, "G 2 OBJ { uns 6 6 7 5 }"), TWO),
    (split("L 1 1 0 1", "G 2 1 0 1"), TWO),
    (proof(*CUT_OFF), TWO),
    (proof(ROUNDED, solutions="SOL 3 a 1 0 3 b 3 0 2 1 0 2 .4e1 c 1 1 4"), TWO),
    (proof("G 3 2 0 2 1 2 { lin 2 4 1 3 0 }", "G 2 2 1 1 0 1 { rnd 1 5 1/2 }"), TWO),
    (proof("L -2 2 0 -1 1 -1 { rnd 1 4 -1/2 }", "G 2 OBJ { lin 1 5 -1 }"), TWO),
    (proof("L -2 OBJ { rnd 1 4 -1/2 }", model=OTHER_WAY, claim="range -2 -2"), "the maximum is -2"),
    (
        proof(
            "G -1 OBJ { sol }", "G 1 0 { lin 2 4 1/2 5 1 }", model=OTHER_WAY, claim="range -2 -2"
        ),
        "the maximum is -2",
    ),
    (bound("3/2", "G 1.5 OBJ { lin 1 4 1/2 }"), "the minimum lies in [1.5, inf]"),
    (bound(1, "G 1.5 OBJ { rnd 1 4 1/2 }", model=EMPTY), "the minimum lies in [1, inf]"),
    (proof(claim="range -inf 1e400"), f"the minimum lies in [-inf, 1{'0' * 39}]"),
    (
        proof(
            ROUNDED.replace("rnd 1 4 1/2", "lin 1 4 1/2").replace("G 2", "G 3/2"),
            "G 2 OBJ { rnd 1 5 1 }",
            "G 1/2 0 { lin 2 6 1 4 -1/2 }",
            model=EMPTY,
            claim="infeas",
            solutions="SOL 0",
        ),
        "the program has no solution",
    ),
    (proof(ROUNDED, solutions="SOL 1 s 2 0 2 2 1/2"), TWO),
    (
        proof(model=OTHER_WAY, claim="range -2 inf", solutions="SOL 2 a 1 0 3 b 1 0 2"),
        "the maximum lies in [-2, inf]",
    ),
    (proof("G 1/2 2 0 1 1 2 { lin weak { 0 } 2 4 1/2 2 1/4 }", ROUNDED), TWO),
    (proof("G 3 2 0 5/2 1 2 { lin weak { 0 } 1 4 1 }", ROUNDED), TWO),
    (
        proof(
            "G 3 2 0 3/2 1 2 { lin weak { 0 } 1 4 1 }",
            "G 0 1 0 1 { lin weak { 0 } 0 }",
            ROUNDED,
            model=MODEL.replace("x G 0", "x E 0"),
            solutions="SOL 1 s 1 1 2",
        ),
        TWO,
    ),
    (
        proof(
            "G 0 1 0 1 { lin weak { 0 } 0 }",
            ROUNDED,
            model=MODEL.replace("x G 0", "x G -1").replace("y G 0 1 1", "y G 0 1 0"),
        ),
        TWO,
    ),
    # Weak steps: by the least x, by the greatest z, by a tighter bound, and by a local one.
    (proof("G 3 2 0 3 1 2 { lin weak { 0 } 1 4 1 }", ROUNDED), TWO),
    (proof("G -1 3 0 2 1 2 2 -1 { lin weak { 0 } 1 4 1 }", ROUNDED), TWO),
    (proof("L 4 1 2 1 { lin weak { 0 } 0 }", ROUNDED), TWO),
    (proof("G -1 1 0 1 { lin 1 0 1 }", "G 0 1 0 2 { lin weak { 0 } 0 }", ROUNDED), TWO),
    (proof("E 4 1 0 2 { asm }", "L 6 1 0 3 { lin weak { 1 U 0 5 2 } 0 }", ROUNDED), TWO),
    (proof(*SPLIT, "G 9 1 2 -1 { lin weak { 0 } 1 7 1 }", ROUNDED), TWO),
]
FOLLOW, SHOWS, LEAVES = "does not follow", "no constraint shows", "leave a solution out"
FORGED = [
    (proof(ROUNDED, solutions="SOL 1 s 2 0 3/2 1 1/2"), "fractional"),
    (proof(ROUNDED, solutions="SOL 1 s 2 0 1 1 1/2", claim="range -inf 2"), "fractional"),
    (proof("G 0 0 { lin 0 }", claim="infeas", solutions="SOL 0"), SHOWS),
    (proof(model=OTHER_WAY, claim="range 0 inf", solutions="SOL 0"), "no solution attains"),
    (proof(ROUNDED, solutions="SOL 1 s 2 0 2 2 5"), "breaks constraint 3"),
    (proof(ROUNDED, model=EMPTY), "breaks constraint 4"),
    (proof(ROUNDED, solutions="SOL 0"), "no solution attains"),
    (proof(ROUNDED, solutions="SOL 1 s 1 0 3"), "out of range"),
    (proof(*CUT_OFF, claim="range 3 inf"), "out of range"),
    (proof(*CUT_OFF, claim="infeas"), "says that there is none"),
    (proof(ROUNDED, claim="infeas", solutions="SOL 0"), SHOWS),
    (bound(3, ROUNDED), SHOWS),
    (bound(1), SHOWS),
    (bound(3, "G 3 OBJ { asm }"), SHOWS),
    (bound(3, "G 3 OBJ { asm }", "G 3 OBJ { lin 1 5 1 }"), SHOWS),
    (bound(3, "G 3 OBJ { asm }", "G 3 OBJ { rnd 1 5 1 }"), SHOWS),
    (bound(3, "L 3 OBJ { lin weak { 0 } 0 }"), FOLLOW),
    (bound(3, "G 3 1 0 1 { asm }", "G 3 OBJ { lin weak { 1 L 0 5 3 } 0 }"), SHOWS),
    (bound(3, "G 3 1 0 1 { asm }", "G 3 OBJ { lin weak { 0 } 0 }"), FOLLOW),
    (bound(3, "G 3 OBJ { lin weak { 1 L 0 0 3 } 0 }"), FOLLOW),
    (bound(3, "G 3 OBJ { lin weak { 1 L 0 4 3 } 0 }"), FOLLOW),
    (bound(1, "G 0 3 0 2 1 2 2 -1 { lin weak { 0 } 1 4 1 }"), FOLLOW),
    (bound(2, "G 2 OBJ { lin 1 4 1/2 }"), FOLLOW),
    (bound(3, "G 3 OBJ { lin 1 4 1 }"), FOLLOW),
    (bound(3, "G 3 OBJ { rnd 1 4 1/2 }"), FOLLOW),
    (bound(1, "G 1 OBJ { lin 0 }"), FOLLOW),
    (bound(1, "G 3 2 0 3 1 2 { lin 1 4 1 }"), FOLLOW),
    (bound(1, "L 2 OBJ { lin 1 4 1/2 }"), FOLLOW),
    (bound(1, "E 3/2 OBJ { lin 1 4 1/2 }"), FOLLOW),
    (bound(1, "E 1 OBJ { lin 1 4 1/2 }", model=EMPTY), FOLLOW),
    (bound(1, "G 3 1 1 2 { lin 2 4 1 0 -2 }"), "opposite senses"),
    (bound(3, "G 3 OBJ { lin 1 5 1 }"), "not been derived"),
    (bound(1, "G 1 2 0 1/2 1 1/2 { rnd 1 4 1/4 }"), "need not be whole"),
    (bound(1, "G 2 3 0 1 1 1 2 1 { rnd 2 4 1/2 2 1 }"), "need not be whole"),
    (bound(3, *SPLIT, "G 3 OBJ { uns 7 5 6 6 }"), "a branch does not give"),
    (bound(3, *SPLIT, "G 3 OBJ { uns 6 6 7 5 }"), "a branch does not give"),
    (proof(*SPLIT, "G 2 OBJ { uns 7 6 6 5 }"), SHOWS),
    (split("L 1 1 0 1", "G 3 1 0 1"), LEAVES),
    (split("L 1 1 0 1", "G 2 1 1 1"), LEAVES),
    (split("L 1/2 1 0 1", "G 3/2 1 0 1"), LEAVES),
    (split("L 1 1 2 1", "G 2 1 2 1"), LEAVES),
    (split("L 1 1 0 1/2", "G 2 1 0 1/2"), LEAVES),
    (split("E 1 1 0 1", "G 2 1 0 1"), LEAVES),
    (split("L 1 1 0 1", "L 2 1 0 1"), LEAVES),
    (bound(1, "L 1 OBJ { sol }"), "no solution to cut off by"),
    (proof("L 0 OBJ { sol }", ROUNDED), FOLLOW),
    (proof("L 1 1 0 1 { sol }", ROUNDED), FOLLOW),
    (proof(*CUT_OFF, model=MODEL.replace("INT 2 0 1", "INT 1 0")), FOLLOW),
]
GOOD = proof(ROUNDED)
REFUSED = [
    ("", "line 1: VER is expected, not the end of the file"),
    (GOOD.replace("1.0", "2.0"), "line 2: 1.0 or 1.1 is expected, not '2.0'"),
    (GOOD.replace("VAR 3", "VAR 100000000"), "more is expected"),
    (GOOD.replace("VAR 3", "VAR " + "9" * 5000), "a whole number below"),
    (GOOD.replace("VAR 3", "VAR ٣"), "a whole number below"),
    (GOOD.replace("INT 2 0 1", "INT 2 0 3"), "below 3 is expected"),
    (GOOD.replace("INT 2 0 1", "INT 2 0 -1"), "below 3 is expected"),
    (GOOD.replace("min 2 0 1 1 1", "min 2 0 1 0 1"), "listed twice"),
    (GOOD.replace("range 2 2", "range inf 2"), "a number of up to"),
    (GOOD.replace("1/2", "1/0"), "a number of up to"),
    (GOOD.replace("1/2", "5e99999999"), "a number of up to"),
    (GOOD.replace("1/2", "0.5" + "0" * 4000), "a number of up to"),
    (GOOD.replace("rnd 1 4 1/2", "lin incomplete 4"), "viprcomp"),
    (GOOD.replace("rnd", "mir"), "asm or lin"),
    *((GOOD.replace(word, "x"), "is expected") for word in ("OBJ m", "CON", "RTP", "{", "}")),
    (proof("G 0 1 0 1 { lin weak x 0 } 0 }"), "{ is expected"),
    (proof("G 0 1 0 1 { lin weak { 0 x 0 }"), "} is expected"),
    (GOOD + "more", "the end of the file is expected"),
    (GOOD[:-4], "not the end of the file"),
]


def run(text, *arguments):
    vipr.number.cache_clear()
    with TemporaryDirectory() as folder, redirect_stdout(io.StringIO()) as out:
        Path(folder, "p").write_text(text, encoding="utf-8")
        return vipr.main([f"{folder}/p", *arguments]), out.getvalue()


@pytest.mark.parametrize(("text", "claim"), HONEST, ids=range(len(HONEST)))
def test_an_honest_proof_is_accepted(text, claim):
    assert run(text) == (0, f"PROVED: {claim}.\n")


@pytest.mark.parametrize(("text", "reason"), FORGED, ids=range(len(FORGED)))
def test_a_forgery_is_stopped_by_its_rule(text, reason):
    status, said = run(text)
    assert (status, said[:11], reason in said) == (1, "FALSE: line", True)


@pytest.mark.parametrize(("text", "reason"), REFUSED, ids=range(len(REFUSED)))
def test_a_malformed_file_is_refused_and_not_called_false(text, reason):
    status, said = run(text)
    assert (status, said[:8], reason in said) == (2, "REFUSED:", True)


def test_the_limits_hold():
    text = proof(*SPLIT, "G 2 OBJ { uns 7 5 6 6 }")
    for limit, size in ("MOST_BYTES", len(text)), ("MOST_HELD", 3):
        for allowed, status in (size, 0), (size - 1, 2):
            with patch.object(vipr, limit, allowed):
                assert run(text)[0] == status
    assert run(text, "60")[0] == 0
    assert run(text, "0") == (2, "REFUSED: the check takes more than its limit of 0 s.\n")
    assert run(text, "soon")[1].startswith("usage")
    assert run(text, "1", "2")[0] == 2
    with redirect_stdout(io.StringIO()):
        assert vipr.main(["no such file"]) == vipr.main([]) == 2


@pytest.mark.parametrize(("factor", "sense"), [("1/2", 1), ("-1/2", -1), ("-2", -1)])
def test_a_negative_factor_turns_a_bound_round(factor, sense):
    bounds = {}
    vipr.note_bound(bounds, vipr.LinearConstraint({0: vipr.number(factor)}, 1, 1))
    assert list(bounds) == [(0, sense)]


def test_a_long_file_is_not_cut_short():
    with patch.object(vipr, "MOST_BYTES", 20):
        assert "more than 20 bytes" in run(proof(*SPLIT))[1]
