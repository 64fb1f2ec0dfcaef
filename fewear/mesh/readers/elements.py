"""The elements of a file, in blocks of one type."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fewear.arrays import Ints
from fewear.errors import InputError
from fewear.mesh.boundary import joined
from fewear.mesh.cells import CELL_TYPES, reference
from fewear.mesh.readers.collapsed import reduced


def dimension(cell_type: str) -> int:
    return 0 if cell_type == "vertex" else reference(cell_type).dim


def node_count(cell_type: str) -> int:
    return 1 if cell_type == "vertex" else len(reference(cell_type).nodes)


@dataclass(frozen=True, eq=False)
class Block:
    type: str
    """A cell type. Any other name makes the block foreign: it is kept, and refused only if it is used."""
    nodes: Ints
    """Positions among the file's points, in meshio's order."""
    ids: Ints
    """What the file calls each element."""
    prefix: str = ""
    """The instance that the ids belong to, with its dot."""
    foreign_dim: int | None = None
    """The dimension of a foreign block. If it is not known, the block counts among the highest."""
    is_shell: bool = False
    """Whether the file numbers the two sides of these elements as faces, before their edges."""

    @property
    def is_foreign(self) -> bool:
        return self.type != "vertex" and self.type not in CELL_TYPES

    @property
    def dim(self) -> int | None:
        return self.foreign_dim if self.is_foreign else dimension(self.type)


def by_order(linear: str, quadratic: str, nodes: Ints, ids: Ints, written: str) -> Iterator[Block]:
    """Blocks of elements whose mid-side nodes may be left out, which -1 marks in `nodes`."""
    corners = node_count(linear)
    given = np.count_nonzero(nodes[:, corners:] >= 0, axis=1)
    full = given == (node_count(quadratic) - corners if quadratic in CELL_TYPES else -1)
    bare = given == 0
    if bare.any():
        yield Block(linear, nodes[bare, :corners], ids[bare])
    if (full := full & ~bare).any():
        yield Block(quadratic, nodes[full, : node_count(quadratic)], ids[full])
    if (partial := ~(bare | full)).any():
        name = f"{written} with {'only some of its ' * (quadratic in CELL_TYPES)}mid-side nodes"
        yield Block(name, nodes[partial, :corners], ids[partial], foreign_dim=dimension(linear))


class Elements:
    """An element's position counts through the blocks in order."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks = blocks
        sizes = np.array([len(block.ids) for block in blocks], dtype=int)
        self.starts = np.concatenate([[0], np.cumsum(sizes)])
        self.dim = max((block.dim or 0 for block in blocks if len(block.ids)), default=0)
        dims = [self.dim if block.dim is None else block.dim for block in blocks]
        self.dims = np.repeat(np.array(dims, dtype=np.int8), sizes)
        self.foreign = np.repeat(np.array([block.is_foreign for block in blocks], dtype=bool), sizes)

    def solids(self) -> Ints:
        """Positions of the cells of the highest dimension."""
        return np.flatnonzero((self.dims == self.dim) & ~self.foreign)

    def split(self, positions: Ints) -> Iterator[tuple[Block, Ints, Ints]]:
        """Each block that sorted `positions` reach, with their rows in it and the positions themselves."""
        cuts = np.searchsorted(positions, self.starts)
        for index in np.flatnonzero(np.diff(cuts)).tolist():
            chosen = positions[cuts[index] : cuts[index + 1]]
            yield self.blocks[index], chosen - self.starts[index], chosen

    def refuse_foreign(self, positions: Ints) -> None:
        for block, rows, _ in self.split(positions[self.foreign[positions]]):
            raise InputError(
                f"element {block.prefix}{block.ids[rows[0]]} is of the type {block.type}, which is not "
                "supported; mesh with another type, or name sets that leave it out"
            )

    def _reduced(self, positions: Ints) -> Iterator[tuple[str, Ints, Ints]]:
        self.refuse_foreign(positions)
        for block, rows, chosen in self.split(positions):
            for name, picked, nodes in reduced(block.type, block.nodes[rows]):
                yield name, chosen[picked], nodes

    def cells(self, positions: Ints) -> dict[str, Ints]:
        """The elements by type, with each collapsed one as the cell that it is."""
        return joined((name, nodes) for name, _, nodes in self._reduced(positions))

    def in_cell_order(self, positions: Ints) -> Ints:
        """The positions in the order in which `cells` lists their elements."""
        groups = joined((name, chosen) for name, chosen, _ in self._reduced(positions))
        return np.concatenate(list(groups.values()))

    def label(self, position: int) -> str:
        block, rows, _ = next(self.split(np.array([position])))
        return f"{block.prefix}{block.ids[rows[0]]}"
