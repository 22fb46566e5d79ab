"""The schematic, laid out from the topology.

graph -> orientation (with faces) -> sweep -> lanes -> columns (with marks) give the atlas: where each metre lies.
figures, overlays and legend put symbols on it, and schematic writes the SVG.
"""

from .schematic import Schematic, draw

__all__ = ["Schematic", "draw"]
