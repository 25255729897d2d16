"""Gates and life laws to the reliability of systems. Start at `System`.

`model` describes a system, `solver` compiles it exactly, and `results`, `cut_sets` and `support` draw figures from it.
"""

import lazy_loader

# What needs only a part of the package should not have to wait for SciPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
