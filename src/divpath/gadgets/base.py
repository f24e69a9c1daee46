"""The base class of all gadgets."""

import ast
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from itertools import product
from random import Random
from typing import Any, ClassVar, Literal, Self

from divpath.core.arguments import whole
from divpath.core.errors import InputError, quoted, require_choice
from divpath.core.network import Network
from divpath.gadgets.contract import require_methods
from divpath.gadgets.declared import PartClaim
from divpath.gadgets.enumeration import NotListable, every_draw
from divpath.runtime.deadline import Deadline

LARGEST_SIZE = 1000

Nodes = Sequence[str]  # a path; every gadget is a simple graph, so its nodes tell its links
Claims = dict[str, bool]  # a statement about the network's shape, and whether it holds


class Gadget(ABC):
    """An instance of a hard *source* problem, and the routing question that it reduces to.

    Each kind is a frozen dataclass. Its positional fields are the source instance, and its keyword
    fields choose the version of the gadget. A *witness* is a solution of the source instance.

    A subclass sets `problem` and defines `random`, `network`, `solve`, `optimum`, `forward` and
    `backward`. The rest has defaults. ``docs/your-theorem.md`` is the guide.

    Attributes
    ----------
    problem : {"max_paths", "min_cut", "k_paths", "pair", "disjoint_paths"}
        The question asked of the network.
    method : str or None
        The method by which `crosscheck` answers it, unless it is given a solver. By default it
        solves the integer program.
    name : str
        By default the name of the class.
    default_size : int
        Of a random instance.
    versions : dict
        For each keyword field, the values that the claim covers.
    written_steps : tuple of str
        The steps of the proof that its `parts` leave to the written argument.

    Examples
    --------
    >>> from divpath.gadgets import Partition
    >>> gadget = Partition((1, 2, 3))
    >>> gadget.problem, gadget.network()
    ('pair', <Network "partition": 14 nodes, 18 links, 0 risks, directed>)
    """

    __dataclass_fields__: ClassVar[dict[str, Any]]
    problem: ClassVar[Literal["max_paths", "min_cut", "k_paths", "pair", "disjoint_paths"]]
    method: ClassVar[str | None] = None
    name: ClassVar[str]
    default_size: ClassVar[int] = 6
    versions: ClassVar[Mapping[str, Sequence[Any]]] = {}
    written_steps: ClassVar[Sequence[str]] = ()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.name = vars(cls).get("name", cls.__name__)

    @classmethod
    @abstractmethod
    def random(cls, rng: Random, size: int, **version: Any) -> Self:
        """Draw a random source instance. At small sizes, yes and no should be about equally likely.

        Parameters
        ----------
        rng : random.Random
        size : int
        **version
            Values for the keyword fields.

        Returns
        -------
        Gadget
        """

    @abstractmethod
    def network(self) -> Network:
        """Build the gadget: a network with its terminals.

        If the answer is paths, it must have no parallel links.
        """

    @abstractmethod
    def solve(self, deadline: Deadline) -> Any:
        """Solve the source instance, with no routing code.

        Parameters
        ----------
        deadline : Deadline
            A long search calls ``deadline.check()``, which ends it when time has run out.

        Returns
        -------
        object
            A best witness; None if the gadget is then to have no solution.
        """

    @abstractmethod
    def optimum(self, witness: Any) -> float | None:
        """Return the gadget's optimum if this witness is best.

        Parameters
        ----------
        witness
            A solution of the source instance, as `solve` or `backward` gives it.

        Returns
        -------
        float or None
            None if it then has no solution, and 0 for a solution where nothing is minimised.
        """

    @abstractmethod
    def forward(self, witness: Any) -> list[Nodes] | Mapping[str, Iterable[str]]:
        """Map a solution of the source to the gadget.

        Parameters
        ----------
        witness
            A solution of the source instance, as `solve` or `backward` gives it.

        Returns
        -------
        list or dict
            The paths, each a list of node ids. For "disjoint_paths" they are in the order of the
            demands, with None for one that is left unrouted. For "min_cut", the cut: ids under any
            of "risks", "links" and "nodes".
        """

    @abstractmethod
    def backward(self, paths: Any) -> Any:
        """Map a solution of the gadget to the source.

        Parameters
        ----------
        paths : sequence or dict
            Each a list of node ids, in the order of the demands. Unrouted ones are left out. For
            "min_cut", the cut, with all three of its keys.

        Returns
        -------
        object
            The witness; None if the paths hold no valid one.
        """

    @classmethod
    def all_instances(cls, size: int, **version: Any) -> Iterator[Self]:
        """List the source instances up to a size, small ones first.

        By default these are all that `random` can draw at the sizes 1 to ``size``. That works if
        `random` only draws integers, or compares ``rng.random()`` with numbers.

        Parameters
        ----------
        size : int
        **version
            Values for the keyword fields.

        Returns
        -------
        iterator of Gadget

        Raises
        ------
        InputError
            If there are too many, or the draws of `random` cannot be listed.
        """

        def draw(size: int, rng: Random) -> Any:
            try:
                return cls.random(rng, size, **version)
            except NotListable:
                raise
            except ValueError as error:  # no instance, as at a size that is too small for one
                return error

        seen: set[str] = set()
        for smaller in range(1, size + 1):
            for drawn in every_draw(partial(draw, smaller)):
                if not isinstance(drawn, ValueError) and repr(drawn) not in seen:
                    seen.add(repr(drawn))
                    yield drawn
        if not seen:
            raise InputError(f"{cls.name} has no instance up to size {size}: {drawn}")

    def question(self) -> dict[str, Any]:
        """Return the keywords of `problem`, such as "demands" for `disjoint_paths`.

        By default there are none.
        """
        return {}

    def is_yes(self, witness: Any) -> bool:
        """Return whether a witness shows a yes-instance. By default every witness but None does.

        Parameters
        ----------
        witness
            A solution of the source instance, as `solve` or `backward` gives it.

        Returns
        -------
        bool
        """
        return witness is not None

    def describe(self, witness: Any) -> str:
        """Put a witness into words.

        Parameters
        ----------
        witness
            A solution of the source instance, as `solve` or `backward` gives it.

        Returns
        -------
        str
        """
        return repr(witness)

    def claims(self, net: Network) -> Claims:
        """Return what the reduction promises about the shape of its network, by default nothing.

        Parameters
        ----------
        net : Network
            The network to measure, which need not be the one that `network` builds.

        Returns
        -------
        dict
            Each statement, with whether it holds.
        """
        return {}

    def parts(self) -> list[PartClaim]:
        """Return the parts of which the network is built, and how each must behave.

        By default there are none.

        Returns
        -------
        list of PartClaim
            Every risk of two links or more must lie in a copy of one of them.
        """
        return []

    def words(self) -> list[str]:
        """Return the source instance as the command line spells it: by default, a
        literal a field.
        """
        return [repr(getattr(self, name)) for name in self._source_fields()]

    @classmethod
    def from_words(cls, words: Sequence[str], **version: Any) -> Self:
        """Parse a source instance from the command line. This is the inverse of `words`.

        Parameters
        ----------
        words : sequence of str
        **version
            Values for the keyword fields.

        Returns
        -------
        Gadget

        Raises
        ------
        InputError
            If the words spell no source instance.
        """
        names = cls._source_fields()
        try:
            values = dict(zip(names, map(ast.literal_eval, words), strict=True))
        except (ValueError, SyntaxError):
            wanted = f"one Python literal for each of its fields: {', '.join(names)}"
            raise InputError(f"{cls.name} takes {wanted}.") from None
        try:
            return cls(**values, **version)
        except ValueError as error:  # the class refuses it
            raise InputError(str(error)) from None

    def smaller(self) -> Iterator[Self]:
        """Yield the instances that `shrink` tries: by default, with one member of one field left
        out.
        """
        for name in self._source_fields():
            value = getattr(self, name)
            if type(value) not in (tuple, list, frozenset):
                continue
            members = sorted(value, key=repr) if isinstance(value, frozenset) else value
            for at in range(len(members)):
                shorter = type(value)(members[:at] + members[at + 1 :])
                try:
                    yield replace(self, **{name: shorter})
                except (ValueError, AssertionError):  # the class refuses it
                    continue

    def version(self) -> dict[str, Any]:
        """Return the keyword fields, with their values."""
        return {name: getattr(self, name) for name in self.options()}

    @classmethod
    def options(cls) -> list[str]:
        """Return the names of the keyword fields."""
        return [field.name for field in fields(cls) if field.kw_only]

    @classmethod
    def every_version(cls, **fixed: Any) -> list[dict[str, Any]]:
        """Return the `versions` that agree with some keywords.

        Parameters
        ----------
        **fixed
            Values for some of the keyword fields.

        Returns
        -------
        list of dict
            The keywords of each.
        """
        choices = {**cls.versions, **{name: [value] for name, value in fixed.items()}}
        return [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]

    @classmethod
    def _source_fields(cls) -> list[str]:
        return [field.name for field in fields(cls) if not field.kw_only]

    def _routed_answer(self, solver: str | None, deadline: Deadline) -> bool | None:
        """Answer the source by divpath too, if it is a routing question. Otherwise return None."""
        return None


def require_size(kind: type[Gadget], size: int | None) -> int:
    """Check the size of a random instance, and return it. None asks for the default."""
    return whole("the size", kind.default_size if size is None else size, 1, LARGEST_SIZE)


def require_kind(kind: Any) -> type[Gadget]:
    """Check that a class has all that `Gadget` asks for, and return it."""
    if not (isinstance(kind, type) and issubclass(kind, Gadget)):
        raise InputError(f"{quoted(kind)} is not a subclass of divpath.gadgets.Gadget.")
    require_methods(kind, Gadget)
    if not hasattr(kind, "__dataclass_fields__"):
        raise InputError(f"{kind.name} must be a dataclass: put @dataclass(frozen=True) above it.")
    problems = "max_paths", "min_cut", "k_paths", "pair", "disjoint_paths"
    require_choice(f"{kind.name}.problem", getattr(kind, "problem", None), problems)
    return kind
