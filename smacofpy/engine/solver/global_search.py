"""The search for the lowest minimum: iterated local search, from several independent starts.

Each *chain* begins at a start of its own, and then perturbs its best map and fits again, until it
stops gaining. The chain with the lowest stress leads, and gets half of all the fits. Chains never
share maps, so the number that reach the same stress says how sure that stress is.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np

from ...arrays import Floats
from ...errors import SmacofError
from ..starts import perturbations
from .batch import Start
from .driver import Run, Stopping

FitAll = Callable[[list[tuple[Start, Stopping]]], list[Run]]
Move = Callable[[Floats, np.random.Generator], Floats]

# Setting a fit up takes about as long as so many iterations.
_START_ITERATIONS = 10
# A fit in one more dimension only has to let points pass, so its eps is this much larger.
_BRIEF = 1000
# Below this cost of a step, a round takes hardly longer with twice as many fits.
_CHEAP_STEP = 8000
# A minimum is a rival of the lowest if its stress is at most this many times as high.
CLOSE = 1.05
# Two stresses count as one minimum if they differ by less than this share, or less than _NEAR_ZERO.
_SAME, _NEAR_ZERO = 1e-4, 2e-6


class Landscape(Protocol):
    """What the search needs of a model."""

    @property
    def relaxes(self) -> bool:
        """Whether the model can be fitted in one more dimension."""

    def points(self, parameters: Floats) -> Floats: ...

    def with_points(self, parameters: Floats, points: Floats) -> Start: ...


class Effort(NamedTuple):
    """All limits count fits or iterations, so that neither the clock nor the workers matter."""

    moves: Sequence[Move] = (
        perturbations.add_dimension,
        perturbations.move_few,
        perturbations.shake,
        perturbations.mirror_part,
    )
    width: int = 4
    """The chains that run beside the leader, and the leader's own fits in each round."""
    patience: int = 6
    """The fits without gain after which a chain gives way to a new one."""
    agreeing: int = 4
    """The search ends once this many chains have reached the lowest stress, ..."""
    evidence: int = 20
    """... and those chains and the failed perturbations of that map number this many, ..."""
    evidence_a_rival: int = 3
    """... and this many more for each rival minimum, since many rivals suggest unseen ones."""
    most_fits: int = 1000
    most_work: float = 2e8
    """Iterations times their cost. Past this the search ends, once it has made ``least_fits``."""
    least_fits: int = 64
    most_step_cost: float = np.inf
    """A problem whose steps cost more is refused."""
    itmax: int = 300
    polish: bool = True
    """Whether the best maps are then fitted to full precision."""


@dataclass
class Chain:
    number: int
    start: Start
    run: Run | None = None
    """The best so far."""
    stress: float = np.inf
    tries: int = 0
    failures: int = 0
    relaxed: list[Run] = field(default_factory=list)
    """Fits in one more dimension, which its next turn brings back."""


def same_minimum(one: float, other: float) -> bool:
    return abs(one - other) <= max(_SAME * min(one, other), _NEAR_ZERO)


class GlobalSearch:
    """``start(k)`` begins chain k, ``fit_all`` fits, and an iteration does ``cost`` work."""

    def __init__(
        self,
        landscape: Landscape,
        start: Callable[[int], Start],
        fit_all: FitAll,
        stopping: Stopping,
        cost: float,
        seed: int,
        effort: Effort,
    ) -> None:
        if cost > effort.most_step_cost:
            raise SmacofError("the steps of this model take too long for so brief a search")
        self._landscape, self._fit_all, self.effort = landscape, fit_all, effort
        self._stopping, self._brief = stopping, replace(stopping, eps=_BRIEF * stopping.eps)
        self._width = effort.width * (1 + (cost < _CHEAP_STEP))
        self._waiting = (Chain(number, start(number)) for number in count())
        self._moves = [
            m for m in effort.moves if landscape.relaxes or m is not perturbations.add_dimension
        ]
        self._rng = np.random.default_rng([seed, 0, 1])
        self._cost, self._work = cost, 0.0
        self.chains: list[Chain] = []
        self.runs: list[tuple[int, Run]] = []
        """Each minimum that a chain met, with the chain's number."""
        self.fits, self._stresses = 0, list[float]()

    def rounds(self, least_chains: int) -> Iterator[Chain]:
        """Search, and give the leader after each round."""
        effort, active = self.effort, list[Chain]()
        leader = None
        while leader is None or len(self.chains) < least_chains or not self._finished(leader):
            active += [next(self._waiting) for _ in range(self._width + (not leader) - len(active))]
            if leader is None and self._cost > _CHEAP_STEP:
                # The first fit goes alone, so that an early Ctrl-C has a map to keep.
                self._step(active[:1])
                self._step(active[1:])
            else:
                self._step(active + [leader] * self._width if leader else active)
            lowest = min(active, key=lambda chain: chain.stress)
            if leader is None or _lower(lowest.stress, leader.stress):
                leader = lowest
            active = [
                chain
                for chain in active
                if chain.failures < effort.patience
                and not same_minimum(chain.stress, leader.stress)
            ]
            yield leader

    def _finished(self, leader: Chain) -> bool:
        effort = self.effort
        agreeing = sum(same_minimum(chain.stress, leader.stress) for chain in self.chains)
        stresses = np.sort([stress for stress in self._stresses if stress < CLOSE * leader.stress])
        rivals = int(np.count_nonzero(np.diff(stresses) > _SAME * leader.stress))
        wanted = effort.evidence + effort.evidence_a_rival * rivals
        sure = agreeing >= effort.agreeing and agreeing + leader.failures >= wanted
        spent = self._work >= effort.most_work and self.fits >= effort.least_fits
        return sure or spent or self.fits >= effort.most_fits or leader.stress < _NEAR_ZERO

    def _step(self, chains: list[Chain]) -> None:
        """One more fit for each."""
        turns = [(chain, *self._next_start(chain)) for chain in chains]
        # Starts of one shape stand together, so that they can be fitted together.
        turns.sort(key=lambda turn: turn[2].points.shape)
        rules: dict[Move | None, Stopping] = {perturbations.add_dimension: self._brief}
        runs = self._fit_all([(start, rules.get(move, self._stopping)) for _, move, start in turns])
        self.fits += len(runs)
        self._work += self._cost * sum(len(run.losses) + _START_ITERATIONS for run in runs)
        for (chain, move, _), run in zip(turns, runs, strict=True):
            if move is perturbations.add_dimension:
                chain.relaxed.append(run)
                continue
            self.runs.append((chain.number, run))
            self._stresses.append(run.stress)
            chain.failures += 1
            if chain.run is None:
                self.chains.append(chain)
            if chain.run is None or _lower(run.stress, chain.stress):
                chain.run, chain.stress, chain.failures = run, run.stress, 0

    def _next_start(self, chain: Chain) -> tuple[Move | None, Start]:
        if chain.run is None:
            return None, chain.start
        if chain.relaxed:
            return None, self._moved(chain.relaxed.pop(), perturbations.drop_dimension)
        move = self._moves[chain.tries % len(self._moves)]
        chain.tries += 1
        return move, self._moved(chain.run, move)

    def _moved(self, run: Run, move: Move) -> Start:
        points = self._landscape.points(run.parameters)
        centre = points.mean(axis=0)
        moved = move(points - centre, self._rng)
        if moved.shape == points.shape:  # A model's other parameters may refer to the origin.
            moved += centre
        return self._landscape.with_points(run.parameters, moved)


def _lower(stress: float, other: float) -> bool:
    return stress < other and not same_minimum(stress, other)
