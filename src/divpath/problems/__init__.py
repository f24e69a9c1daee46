"""The public questions. Each poses its instance, picks methods, and has the answer checked.

They share these keywords:

``disjoint``
    Paths never share a listed risk. With "link" they share no link either, with "node" no inner
    node, and with "risk" anything else.
``ignore_unavoidable``
    Set aside, and list, the risks that alone separate ``s`` from ``t``.
``method``
    "auto" is always exact. A named method runs alone and reports the bounds it proves, or raises
    `NotApplicableError`.
``solver``
    "highs", "cpsat" or another Pyomo solver, wherever an integer program is solved.
``time_limit``
    Seconds, after which the best answer so far comes back with true bounds. On Ctrl-C that answer
    is the ``result`` attribute of the `KeyboardInterrupt`.
"""
