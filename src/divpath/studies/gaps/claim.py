"""Find the guarantee that a study names, check its definition, and describe it."""

import inspect
from dataclasses import replace
from typing import Any, get_args

import divpath
from divpath.core.arguments import real
from divpath.core.errors import InputError, quoted, require_choice
from divpath.core.questions import QUESTIONS
from divpath.gadgets.contract import require_methods, takes
from divpath.studies.crashes import user_code
from divpath.studies.gaps.judge import Judge
from divpath.studies.gaps.protocol import Guarantee, Problem, Trial
from divpath.studies.guarantees import GUARANTEES, AdditiveToOptimum
from divpath.studies.loading import named

# Keywords of the questions that are the study's to set.
RESERVED = {
    "net",
    "s",
    "t",
    "method",
    "solver",
    "time_limit",
    "prove",
    "ignore_unavoidable",
    "best",
}


def guarantee_of(study: Any, discount: str | None, own_algorithm: bool) -> tuple[str, Guarantee]:
    """Return the name of a study, and its guarantee."""
    if discount is not None:
        require_choice("discount", discount, ("shorter", "longer"))
        if study != "alpha":
            raise InputError('discount: for the study "alpha" only.')
        study = "alpha-plus" if discount == "longer" else study
    if study == "additive" and own_algorithm:
        return study, AdditiveToOptimum()
    found = named("the study", study, GUARANTEES) if isinstance(study, str) else study
    if isinstance(found, type) and issubclass(found, Guarantee):
        require_methods(found, Guarantee)
        if not takes(found, 0):
            raise InputError(f"{found.__name__} takes arguments, so name an instance of it.")
        with user_code(found):
            found = found()
    if not isinstance(found, Guarantee):
        raise InputError(f"{quoted(study)} is not a subclass of divpath.studies.Guarantee.")
    _require_question(found)
    return study if isinstance(study, str) else type(found).__name__, found


def _require_question(guarantee: Guarantee) -> None:
    name = type(guarantee).__name__
    problem = guarantee.problem
    question = guarantee.question
    require_choice(f"{name}.problem", problem, get_args(Problem))
    require_choice(f"{name}.measure", guarantee.measure, ("ratio", "difference"))
    require_choice(f"{name}.sense", guarantee.sense, ("min", "max", None))
    has_own_exact_side = guarantee._defines("optimum") or guarantee._defines("solutions")
    if guarantee.sense is not None and not has_own_exact_side:
        raise InputError(f"{name}.sense goes with `optimum` or `solutions`.")
    for member in ("optimum", "solutions"):
        if not takes(getattr(guarantee, member), 1):
            raise InputError(f"{name}.{member} must be a method of (self, trial).")
    if not isinstance(question, dict):
        raise InputError(f"{name}.question must be a dict of the keywords of {problem}.")
    if QUESTIONS[problem].has_alpha and {"alpha", "disjoint"} & set(question):
        raise InputError(f"{name}: a pair's alpha and disjointness go in `alphas` and `versions`.")
    keywords = inspect.signature(getattr(divpath, problem)).parameters
    allowed = [keyword for keyword in keywords if keyword not in RESERVED]
    for key in question:
        require_choice(f"a key of {name}.question", key, allowed)
    require_choice("disjoint", question.get("disjoint", "link"), ("link", "node", "risk"))
    if question.get("minimize", "length") is None and not has_own_exact_side:
        raise InputError(f"{name}: a gap needs something to minimize.")


def require_replacements(judge: Judge) -> None:
    """Check the algorithm and the bound that stand in for the guarantee's."""
    is_pair, least = judge.kind.has_alpha, judge.no_gap
    if judge.bound is not None and not (callable(judge.bound) and is_pair):
        real("the bound", judge.bound, least, 1e100, f"a number, {least} or more")
    if judge.algorithm is None:
        return
    names = ["net", "s", "t", "alpha", "disjoint"] if is_pair else ["net", "s", "t"]
    if not takes(judge.algorithm, len(names)):
        raise InputError(f"the algorithm must be a function of ({', '.join(names)}).")


def statement(judge: Judge) -> str:
    """Return the claim in a line."""
    guarantee = judge.guarantee
    if guarantee.statement and judge.algorithm is None and judge.bound is None:
        return guarantee.statement
    terms = ["optimum", "found"] if judge.maximises else ["found", "optimum"]
    operator = " / " if guarantee.measure == "ratio" else " - "
    gap = operator.join(terms)
    is_sense_known = any(map(guarantee._defines, ("sense", "problem", "solutions")))
    if judge.has_own_exact_side and not is_sense_known:
        gap = f"the {guarantee.measure} between found and optimum"
    if judge.algorithm is None and judge.ours:
        gap = "ratio" if guarantee.measure == "ratio" else "MC - MF_nc"
    bound = "bound" if judge.bound is None or callable(judge.bound) else f"{float(judge.bound):g}"
    return f"{gap} <= {bound}"


def trusted(judge: Judge) -> tuple[str, ...]:
    """Return what a verdict takes on trust from the guarantee's own exact side."""
    guarantee = judge.guarantee
    name = type(judge.guarantee).__name__
    lines = []
    if guarantee._defines("optimum"):
        lines.append(f"{name}.optimum gives the true optimum")
    if guarantee._defines("solutions"):
        best = "greatest" if judge.maximises else "least"
        lines.append(f"{name}.solutions lists all feasible answers, and the {best} value is best")
    return tuple(lines)


def identity(judge: Judge, trial: Trial, alphas: list[float | None]) -> list[Any]:
    """Return data that changes whenever the claim does, so that a study never resumes from stale
    rows.
    """
    if judge.ours:
        bounds = [judge.allowed(replace(trial, alpha=alpha)) for alpha in alphas]
        return [source_of(judge.algorithm), bounds]
    guarantee, bound = judge.guarantee, judge.bound
    state = {k: v for k, v in vars(guarantee).items() if isinstance(v, int | float | str)}
    stated = [source_of(type(guarantee)), state, guarantee.problem, repr(guarantee.question)]
    if callable(bound):
        return [source_of(judge.algorithm), source_of(bound), *stated]
    plain = bound if bound is None or isinstance(bound, int) else float(bound)  # as JSON takes it
    return [source_of(judge.algorithm), plain, *stated]


def source_of(code: Any) -> str | None:
    """Return the text of a function or a class, or else its name."""
    if code is None:
        return None
    function = getattr(code, "func", code)  # of a partial
    try:
        return inspect.getsource(function) + repr(getattr(code, "keywords", ""))
    except (OSError, TypeError):
        return str(getattr(function, "__qualname__", type(function).__qualname__))
