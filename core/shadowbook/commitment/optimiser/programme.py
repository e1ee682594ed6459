"""A mixed-integer programme, written an hour-long vector at a time, whose limits have names."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from shadowbook.model.arrays import Array, Floats, Ints
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.running import slow_libraries
from shadowbook.model.words import listed

Amount = Array | float
#: A coefficient and the variables that it multiplies, one for each row. -1 is no variable.
Product = tuple[Amount, Ints]
_TOLERANCE = 1e-7
_MOST_SECONDS = 60.0


class Infeasible(ShadowbookError):
    """No schedule meets every limit. Lifting any one of `limits` ends this conflict."""

    def __init__(self, limits: list[str]) -> None:
        self.limits = limits
        together = " together" if len(limits) > 1 else ""
        advice = "Relax one of them." if together else "Relax it."
        super().__init__(f"No schedule can meet {listed(limits)}{together}. {advice}")


@dataclass(frozen=True)
class _Block:
    #: Blank for what defines the model and can never be lifted.
    limit: str
    variables: Ints
    coefficients: Floats
    lower: Floats
    upper: Floats


def earlier(variables: Ints, hours: int = 1) -> Ints:
    """For each hour, the variable of so many hours before."""
    shifted = np.empty_like(variables)
    shifted[:hours], shifted[hours:] = -1, variables[: len(variables) - hours]
    return shifted


def _spread(amount: Amount, size: int) -> Floats:
    values = np.empty(size)
    values[:] = amount
    return values


class Programme:
    """It maximises."""

    def __init__(self) -> None:
        self._size = 0
        self._lower: list[Floats] = []
        self._upper: list[Floats] = []
        self._profit: list[Floats] = []
        self._blocks: list[_Block] = []
        self._binary: list[Ints] = []
        self._exclusive: list[tuple[Ints, Ints, Ints]] = []

    def variables(self, size: int, upper: Amount, profit: Amount = 0, lower: Amount = 0) -> Ints:
        self._lower.append(_spread(lower, size))
        self._upper.append(_spread(upper, size))
        self._profit.append(_spread(profit, size))
        self._size += size
        return np.arange(self._size - size, self._size)

    def binaries(self, size: int, profit: Amount = 0) -> Ints:
        self._binary.append(self.variables(size, 1, profit))
        return self._binary[-1]

    def require(
        self,
        products: Sequence[Product],
        lower: Amount = -np.inf,
        upper: Amount = np.inf,
        limit: str = "",
    ) -> None:
        """One row for each hour: lower <= the sum of the products <= upper."""
        size = len(products[0][1])
        variables = np.empty((size, len(products)), dtype=np.int64)
        factors = np.empty(variables.shape)
        for n, (factor, multiplied) in enumerate(products):
            factors[:, n], variables[:, n] = factor, multiplied
        bounds = _spread(lower, size), _spread(upper, size)
        self._blocks.append(_Block(limit, variables, factors, *bounds))

    def require_total(
        self, variables: Ints, lower: float = -np.inf, upper: float = np.inf, limit: str = ""
    ) -> None:
        row, bounds = variables[None, :], (np.array([lower]), np.array([upper]))
        self._blocks.append(_Block(limit, row, np.ones(row.shape), *bounds))

    def never_both(
        self, first: Ints, most_first: Floats, second: Ints, most_second: Floats, limit: str
    ) -> None:
        choice = self.variables(len(first), 1)
        self.require([(1, first), (-most_first, choice)], upper=0, limit=limit)
        self.require([(1, second), (most_second, choice)], upper=most_second, limit=limit)
        self._exclusive.append((choice, first, second))

    def solve(self) -> Floats:
        """Each variable's value at the optimum. Raises Infeasible."""
        values = self._solve(lifted=())
        if values is not None:
            return values
        # Lift each limit in turn, for good if the conflict outlasts it. What is left is at fault.
        limits, lifted = list(dict.fromkeys(b.limit for b in self._blocks if b.limit)), list[str]()
        for limit in limits:
            if self._solve([*lifted, limit]) is None:
                lifted.append(limit)
        raise Infeasible([name for name in limits if name not in lifted] or ["the unit's limits"])

    def _is_whole(self, values: Floats) -> bool:
        split = (np.abs(values[b] - np.rint(values[b])) for b in self._binary)
        both = (np.minimum(values[a], values[b]) for _, a, b in self._exclusive)
        return all((amounts <= _TOLERANCE).all() for amounts in (*split, *both))

    def _solve(self, lifted: Collection[str]) -> Floats | None:
        """The relaxation is far quicker, and on most days its answer is already whole."""
        blocks = [block for block in self._blocks if block.limit not in lifted]
        # With a limit lifted the profit may have no bound, and only feasibility is asked.
        profit = np.zeros(self._size) if lifted else np.concatenate(self._profit)
        solver = self._solver(blocks, profit)
        values = _run(solver)
        if values is None or self._is_whole(values):
            return values
        whole = np.concatenate([*self._binary, *(c for c, _, _ in self._exclusive)])
        solver.changeColsIntegrality(
            len(whole), whole.astype(np.int32), np.ones(len(whole), dtype=np.uint8)
        )
        solver.setOptionValue("presolve", "on")
        return _run(solver)

    def _solver(self, blocks: list[_Block], profit: Floats) -> Any:
        highspy = slow_libraries.highspy()
        variables = np.concatenate([block.variables.ravel() for block in blocks])
        factors = np.concatenate([block.coefficients.ravel() for block in blocks])
        used = (variables >= 0) & (factors != 0)
        heights, widths = np.array([block.variables.shape for block in blocks]).T
        lengths = np.repeat(widths, heights)
        starts = (np.cumsum(used) - used)[np.cumsum(lengths) - lengths]
        solver = highspy.Highs()
        for name, value in _OPTIONS.items():
            solver.setOptionValue(name, value)
        solver.passModel(
            self._size,
            len(lengths),
            int(used.sum()),
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMaximize),
            0.0,
            profit,
            np.concatenate(self._lower),
            np.concatenate(self._upper),
            np.concatenate([block.lower for block in blocks]),
            np.concatenate([block.upper for block in blocks]),
            starts.astype(np.int32),
            variables[used].astype(np.int32),
            factors[used],
            np.zeros(self._size, dtype=np.int32),
        )
        return solver


_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    # The default gap would stop dollars short of the optimum.
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-4,
    "mip_feasibility_tolerance": 1e-8,
    # On programmes this small, these searches cost more than they save.
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
    "time_limit": _MOST_SECONDS,
}


def _run(solver: Any) -> Floats | None:
    solver.run()
    status = solver.getModelStatus()
    if status.name in ("kInfeasible", "kUnboundedOrInfeasible"):
        return None
    if status.name != "kOptimal":
        reason = solver.modelStatusToString(status).lower()
        raise ShadowbookError(f"The solver did not prove a best schedule ({reason}).")
    return np.array(solver.getSolution().col_value)
