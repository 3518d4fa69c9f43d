"""The paper's algorithm in pure Python and exact arithmetic."""

from arbordom._engines.reference.engine import ReferenceEngine

__all__ = ["ReferenceEngine"]
