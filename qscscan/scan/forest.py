"""Which point is reached from which.

Every point lies on one straight line: the couplings of its state, or the last leg of its route. A line hangs from a
point of another line, its corner, which joins the forest as a hidden node if nobody asked for it. Each point is walked
to from the nearest place on its line where a solution is to be had: a stored one, the corner, or a fresh start.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from qscscan.arithmetic.exact import Exact
from qscscan.scan.archive import Archive
from qscscan.scan.points import Point, stem
from qscscan.solver.results import Given, Solution, Target

# A fresh start of a state is taken to cost as much as a walk from this far below g = 0.
_FRESH_START = -1.0
# The predictor gets at most this many stored solutions, none after a gap this much longer than the step ahead.
_HISTORY = 7
_HISTORY_GAP = 3.0


@dataclass(frozen=True, slots=True)
class Line:
    """The points base + position × direction in the plane of `given`; with no `given`, the position is g."""

    stem: str
    given: Given | None = None
    base: Exact = Exact()
    direction: Exact = Exact()

    @staticmethod
    def through(point: Point) -> Line:
        route = point.route
        if route.before is None or route.end is None:
            return Line(stem(point.key))
        base = route.before.end
        if base is None and route.end.im:
            # The leg begins somewhere on the real axis, so no other point is known to lie on it.
            return Line(point.key, point.given, Exact(route.end.re), Exact(im=route.end.im))
        if base is None:
            return Line(stem(point.key), point.given, point.state.free, Exact.of(1))
        leg = route.end - base
        return Line(stem(point.key), point.given, base, leg / max(leg.re, leg.im, key=abs))

    def position(self, target: Target) -> float | None:
        """Where a target with this line's stem lies along it; None if it lies beside it."""
        if self.given is None:
            return float(target.coupling)
        ratio = (target.value - self.base) / self.direction
        return None if ratio.im or target.given != self.given else float(ratio.re)

    def position_of(self, solution: Solution) -> float:
        if self.given is None:
            return float(solution.target.coupling)
        value = solution.delta if self.given == "delta" else solution.spin
        return float(((value - self.base) / self.direction).re)


@dataclass(eq=False, slots=True)
class Node:
    """A point to pass through. It is refined to `digits`, or hidden if that is 0."""

    point: Point
    digits: int = 0
    position: float = 0.0
    branches: list[Branch] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Branch:
    """Nodes of one line, by rising position, that are walked to from one place.

    That place is the last of the `stored` keys, with those before it as history. Without any, it is the node that
    holds this branch, or a fresh start for a root.
    """

    line: Line
    nodes: list[Node]
    stored: tuple[str, ...] = ()

    def walks(self, start: Solution) -> list[list[Node]]:
        """The nodes on each side of the start, in the order of walking."""
        split = bisect_left(self.nodes, self.line.position_of(start), key=lambda node: node.position)
        return [walk for walk in (self.nodes[:split][::-1], self.nodes[split:]) if walk]


@dataclass(slots=True)
class Forest:
    """`roots` can begin at once. `stored` nodes need no walk, only more digits."""

    roots: list[Branch] = field(default_factory=list)
    stored: list[Node] = field(default_factory=list)


def grow(goals: Iterable[tuple[Point, int]], archive: Archive) -> Forest:
    """Plan the walks to points with distinct keys, each wanted to some digits."""
    forest = Forest()
    nodes: dict[str, Node] = {}
    # By the number of legs in their routes: a line's corner has one fewer than its points.
    levels: defaultdict[int, defaultdict[Line, list[Node]]] = defaultdict(lambda: defaultdict(list))

    def node_at(point: Point) -> Node:
        if point.key not in nodes:
            line = Line.through(point)
            nodes[point.key] = Node(point, position=line.position(point.target) or 0.0)
            levels[point.route.legs][line].append(nodes[point.key])
        return nodes[point.key]

    for point, digits in goals:
        if archive.has_solution(point.key):
            forest.stored.append(Node(point, digits))
        else:
            node_at(point).digits = digits

    for level in range(max(levels, default=0), -1, -1):
        for line, members in levels[level].items():
            members.sort(key=lambda node: node.position)
            corner = members[0].point.corner
            for branch in _share(line, members, archive):
                if branch.stored or corner is None:
                    forest.roots.append(branch)
                elif archive.has_solution(corner.key):
                    forest.roots.append(Branch(line, branch.nodes, (corner.key,)))
                else:
                    node_at(corner).branches.append(branch)
    return forest


def behind(nodes: Iterable[Node]) -> Iterator[Node]:
    """These nodes, and all that are reached through them."""
    pending = list(nodes)[::-1]
    while pending:
        node = pending.pop()
        yield node
        pending += [child for branch in node.branches for child in branch.nodes][::-1]


def _share(line: Line, nodes: list[Node], archive: Archive) -> Iterator[Branch]:
    """Give each node of a line to the nearest stored solution, or to the line's own beginning."""
    found = ((line.position(record.target), record.key) for record in archive.solved(line.stem))
    anchors = sorted((position, key) for position, key in found if position is not None)
    beginning = _FRESH_START if line.given is None else 0.0
    shares: defaultdict[tuple[int, int] | None, list[Node]] = defaultdict(list)
    for node in nodes:
        above = bisect_left(anchors, (node.position, ""))
        distance, nearest = abs(node.position - beginning), None
        for index, side in ((above, -1), (above - 1, 1)):
            if 0 <= index < len(anchors) and abs(node.position - anchors[index][0]) <= distance:
                distance, nearest = abs(node.position - anchors[index][0]), (index, side)
        shares[nearest].append(node)
    for nearest, share in shares.items():
        if nearest is None:
            yield Branch(line, share)
            continue
        index, side = nearest
        step = min(abs(node.position - anchors[index][0]) for node in share)
        recent = [anchors[k] for k in range(index, index - side * _HISTORY, -side) if 0 <= k < len(anchors)]
        keys = [recent[0][1]]
        for (later, _), (earlier, key) in pairwise(recent):
            if not 0 < abs(later - earlier) <= _HISTORY_GAP * step:
                break
            keys.append(key)
        yield Branch(line, share, tuple(reversed(keys)))
