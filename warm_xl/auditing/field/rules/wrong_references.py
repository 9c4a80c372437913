"""A formula that reads another material's or another pathway's factor, though the right one is in the same table."""

from collections import defaultdict
from collections.abc import Iterator

from warm_xl.auditing.field.faults import Fault, Mistake, findings
from warm_xl.auditing.field.labels import Label
from warm_xl.auditing.field.provenance import CALLED_A_GAIN
from warm_xl.auditing.field.survey import Survey
from warm_xl.auditing.field.terms import Atom, Term, rewritten
from warm_xl.auditing.field.verdicts import Verdict
from warm_xl.auditing.field.wording import address, number, subject
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.model import Book, Location

_FIX = "Point the formula at the right factor."


def _table_of(verdict: Verdict) -> object:
    return verdict.claim.location[0], verdict.claim.meaning.table, verdict.basis.edition, verdict.claim.said.part


def _wanted(survey: Survey, location: Location, term: Term) -> Label:
    """The material and pathway that a term is about. It has no pathway unless it is its formula's only term."""
    own = survey.pages.meaning(location)
    amounts = [
        found.said
        for atom in term.atoms
        if atom.location and (found := survey.pages.meaning(atom.location)).said.role == "amount"
    ]
    named = next((said for said in (*amounts[:1], own.said) if said.materials), own.said)
    alone = (
        len(survey.terms(location)) == 1 and own.own_pathway and not own.said.part and own.said.sign != CALLED_A_GAIN
    )
    return named._replace(pathways=own.said.pathways if alone else ())


def _fault(survey: Survey, location: Location, atom: Atom, wanted: Label, table: list[Verdict]) -> Fault | None:
    read = survey.in_cell[atom.location] if atom.location else None
    if not (read and read.source and wanted.materials) or wanted.loose or read.claim.said.loose:
        return None
    material = bool(set(wanted.materials) & set(read.claim.said.materials))
    pathway = not wanted.pathways or read.source.pathway in wanted.pathways
    if material and pathway:
        return None
    ways = (read.source.pathway,) if pathway else wanted.pathways
    fitting = [
        each
        for each in table
        if each.source and each.source.pathway in ways and set(each.claim.said.materials) & set(wanted.materials)
    ]
    fitting = [each for each in fitting if each.claim.line == read.claim.line] or fitting
    if not fitting or not (right := fitting[0]).source or any(each.claim.value == read.claim.value for each in fitting):
        return None
    sheet = location[0]
    evidence = (
        f"{address(location, sheet)} is for {subject(right.source)}, whose factor is {number(right.claim.value)} in "
        f"{address(right.claim.location, sheet)}. It reads {number(read.claim.value)}, for {subject(read.source)}, "
        f"from {address(read.claim.location, sheet)}."
    )
    rule, other = ("wrong-pathway", "pathway") if material else ("slipped-row", "material")
    mistake = Mistake(rule, "error", f"The formula reads the factor of another {other}.", _FIX)
    correction = rewritten(survey.book, location, {atom.span: address(right.claim.location, sheet)})
    return Fault(mistake, location, evidence, correction if len(fitting) == 1 else None)


def _faults(survey: Survey) -> Iterator[Fault]:
    tables: dict[object, list[Verdict]] = defaultdict(list)
    for verdict in survey.in_cell.values():
        tables[_table_of(verdict)].append(verdict)
    for location in sorted(survey.readers(survey.in_cell)):
        terms = survey.terms(location)
        reads = [(term, atom) for term in terms for atom in term.atoms if atom.location in survey.in_cell]
        # A blend of several materials' factors is meant to read them.
        materials = {survey.in_cell[atom.location].claim.said.materials for _, atom in reads if atom.location}
        for term, atom in reads:
            if (
                atom.location
                and not term.conditional
                and (
                    len(materials) == 1
                    or any(a.location and survey.pages.meaning(a.location).said.role == "amount" for a in term.atoms)
                )
            ):
                table = tables[_table_of(survey.in_cell[atom.location])]
                if fault := _fault(survey, location, atom, _wanted(survey, location, term), table):
                    yield fault


def check(book: Book) -> Iterator[Finding]:
    """Each formula whose reference or lookup has slipped."""
    return findings(_faults(Survey.of(book)))
