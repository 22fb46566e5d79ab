"""The report as one web page that needs no network: for a plan, for the findings of `verify`, and for a `diff`."""

from .pages import difference_page, findings_page, plan_page

__all__ = ["difference_page", "findings_page", "plan_page"]
