"""Pages, plots and exports: pure functions of the dictionary that ``to_dict()`` gives."""

from ._export import FORMATS, export_text, to_networkx
from ._notebook import notebook_html
from ._page import html_page
from ._plot import plot

__all__ = ["FORMATS", "export_text", "html_page", "notebook_html", "plot", "to_networkx"]
