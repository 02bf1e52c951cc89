"""The fixtures that are borrowed from the system tests."""
from system.conftest import cache, once, small, whole

__all__ = ["cache", "once", "small", "whole"]
