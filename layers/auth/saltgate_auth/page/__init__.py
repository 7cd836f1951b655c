"""The hosted page. Its source is the folder page/, from which page/build.mjs makes built/."""

from .documents import document

__all__ = ["document"]
