"""Times IFC files from the start of a process to their triangles, in flypath and in IfcOpenShell, on all cores.

Usage: ifc.py FLYPATH FILE...    It needs ifcopenshell. The runs alternate, and each figure is a median of five.
"""

import statistics
import sys

from first_picture import measure

PEER = """
import os, sys, ifcopenshell, ifcopenshell.geom as geom
model = ifcopenshell.open(sys.argv[1])
shapes = geom.iterator(geom.settings(), model, os.cpu_count(), exclude=["IfcSpace", "IfcOpeningElement"])
assert shapes.initialize() and sum(len(shape.geometry.faces) for shape in shapes) > 0
"""


def main(flypath: str, *files: str) -> None:
    for file in files:
        runs = [(*measure([flypath, "info", file]), *measure([sys.executable, "-c", PEER, file])) for _ in range(5)]
        secs, size, peer_secs, peer_size = map(statistics.median, zip(*runs, strict=True))
        print(f"{file}: {secs:.2f} s, {size:.0f} MB; IfcOpenShell {peer_secs:.2f} s, {peer_size:.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
