"""The reduced Gröbner basis of the relations: the whole process against 4ti2-groebner."""

from report import Report
from settings import Settings

from sections.relations import against_4ti2


def run(settings: Settings, report: Report) -> None:
    # A case on which 4ti2 is stopped counts at the cap, so a short one hides the lead.
    against_4ti2("groebner", 40, settings, report)
