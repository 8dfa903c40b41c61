"""The station's pages. `tenrater serve` starts them."""

from web.app import create_app

__all__ = ["create_app"]
