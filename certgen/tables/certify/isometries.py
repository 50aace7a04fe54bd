"""All the rotations and reflections that keep a rule on a sphere, in floats."""

import numpy as np
from scipy.linalg import polar, qr
from scipy.spatial import KDTree

from certgen.tables.measure.symmetry import WeightedNodes
from certgen.tables.table import Floats, Indices

# Flatter than this, a frame of nodes does not fix a matrix well.
THINNEST_FRAME = 0.1


def isometries(rule: WeightedNodes) -> Floats:
    """Every orthogonal matrix that maps the weighted nodes to themselves: shape (order, n, n).

    A matrix is fixed by the images of a frame of n nodes. The stabiliser chain of the frame is
    built from its smallest group up, so that only a few generators are tried on all the nodes.
    """
    n = rule.nodes.shape[1]
    triangle, order = qr(rule.nodes.T, mode="r", pivoting=True)
    elements = np.eye(n)[None]
    if len(order) < n or abs(triangle[n - 1, n - 1]) < THINNEST_FRAME:
        return elements
    search = _FrameSearch(rule, order[:n].tolist())
    generators: list[tuple[Floats, Indices]] = []
    for level in reversed(range(n)):
        fixed, node = search.frame[:level], search.frame[level]
        reached = {node: np.eye(n)}
        for image in search.next_images(fixed):
            if image not in reached and (found := search.completed([*fixed, image])):
                generators.append(found)
                reached = _transversal(node, generators)
        elements = (np.array(list(reached.values()))[:, None] @ elements).reshape(-1, n, n)
    return elements


def refitted(rule: WeightedNodes, matrix: Floats) -> Floats:
    """The orthogonal matrix that best moves each node to the one nearest to its rough image."""
    return _best_fit(rule.nodes, rule.nodes[rule.nearest(rule.nodes @ matrix.T)])


class _FrameSearch:
    def __init__(self, rule: WeightedNodes, frame: list[int]) -> None:
        self.rule, self.frame = rule, frame
        # The distance to the nearest neighbour tells most nodes of one weight apart.
        spacing = np.asarray(KDTree(rule.nodes).query(rule.nodes, k=[2])[0]).ravel()
        self._alike = [
            np.flatnonzero(
                (abs(spacing - spacing[node]) <= rule.tolerance)
                & (abs(rule.weights - rule.weights[node]) <= rule.weight_tolerance)
            )
            for node in frame
        ]

    def next_images(self, images: list[int]) -> list[int]:
        """Where the next node of the frame may go, once the earlier ones go to `images`."""
        nodes, level = self.rule.nodes, len(images)
        wanted = nodes[self.frame[:level]] @ nodes[self.frame[level]]
        gaps = abs(nodes[self._alike[level]] @ nodes[images].T - wanted)
        return list(self._alike[level][(gaps <= self.rule.tolerance).all(axis=1)].tolist())

    def completed(self, images: list[int]) -> tuple[Floats, Indices] | None:
        """A symmetry that begins so, and how it permutes the nodes."""
        if len(images) < len(self.frame):
            attempts = (self.completed([*images, image]) for image in self.next_images(images))
            return next(filter(None, attempts), None)
        nodes = self.rule.nodes
        matrix = refitted(self.rule, _best_fit(nodes[self.frame], nodes[images]))
        moves = self.rule.match(nodes @ matrix.T)
        return (
            (matrix, moves) if moves is not None and moves[self.frame].tolist() == images else None
        )


def _best_fit(points: Floats, images: Floats) -> Floats:
    return np.asarray(polar(images.T @ points)[0])


def _transversal(node: int, generators: list[tuple[Floats, Indices]]) -> dict[int, Floats]:
    """For each image of the node, a matrix that takes it there."""
    reached, waiting = {node: np.eye(len(generators[0][0]))}, [node]
    for current in waiting:
        for matrix, moves in generators:
            if (image := int(moves[current])) not in reached:
                reached[image] = matrix @ reached[current]
                waiting.append(image)
    return reached
