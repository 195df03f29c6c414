"""Camera poses in flypath's convention, and how far two lists of them are apart."""

import csv
import io
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.transform import Rotation

TOLERANCE = 0.001
"""In scene units and in degrees."""

OPENCV_TO_OPENGL = Rotation.from_euler("x", 180, degrees=True)

TO_Y_UP = {
    "y": Rotation.identity(),
    "z": Rotation.from_euler("x", -90, degrees=True),
    "-y": Rotation.from_euler("x", 180, degrees=True),
}


class Mismatch(Exception):
    """A reader refused a file, or found another camera in it."""


@dataclass(frozen=True)
class Poses:
    positions: NDArray[np.float64]
    rotations: Rotation
    fovs: NDArray[np.float64] | None = None

    @staticmethod
    def of_matrices(camera_to_world: ArrayLike, fovs: ArrayLike | None = None) -> "Poses":
        matrices = np.asarray(camera_to_world, dtype=np.float64)
        fovs = None if fovs is None else np.asarray(fovs, dtype=np.float64)
        return Poses(matrices[:, :3, 3], Rotation.from_matrix(matrices[:, :3, :3]), fovs)

    @staticmethod
    def of_sample_output(text: str) -> "Poses":
        rows = list(csv.DictReader(io.StringIO(text)))

        def columns(*names: str) -> NDArray[np.float64]:
            return np.array([[float(row[name]) for name in names] for row in rows])

        rotations = Rotation.from_quat(columns("qx", "qy", "qz", "qw"))
        return Poses(columns("x", "y", "z"), rotations, columns("fov")[:, 0])

    def turned(self, up: str, new_up: str) -> "Poses":
        """The same cameras in a world with another up axis."""
        turn = TO_Y_UP[new_up].inv() * TO_Y_UP[up]
        return replace(self, positions=turn.apply(self.positions), rotations=turn * self.rotations)

    def from_opencv(self) -> "Poses":
        return replace(self, rotations=self.rotations * OPENCV_TO_OPENGL)


def compare(found: Poses, expected: Poses) -> str:
    """Describes the worst errors, or raises Mismatch if one is over the tolerance."""
    if len(found.positions) != len(expected.positions):
        raise Mismatch(f"{len(found.positions)} frames, not {len(expected.positions)}")
    errors = {
        "position": np.linalg.norm(found.positions - expected.positions, axis=1),
        "rotation": np.degrees((found.rotations.inv() * expected.rotations).magnitude()),
    }
    if found.fovs is not None and expected.fovs is not None:
        errors["fov"] = np.abs(found.fovs - expected.fovs)
    for name, error in errors.items():
        if not np.all(error <= TOLERANCE):
            raise Mismatch(f"{name} is off by {error.max():.3g} on frame {error.argmax()}")
    return ", ".join(f"{name} {error.max():.0e}" for name, error in errors.items())
