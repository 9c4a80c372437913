"""A formula that reads another material's or another pathway's factor, though the right one is in the same table."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from warm_xl.auditing import rule_list
from warm_xl.auditing.factors.factor_verdicts import Verdict
from warm_xl.auditing.factors.formula_terms import Atom, Term, rewritten
from warm_xl.auditing.factors.grouped_faults import Fault, Mistake, findings
from warm_xl.auditing.factors.label_provenance import CALLED_A_GAIN
from warm_xl.auditing.factors.label_reading import Label
from warm_xl.auditing.factors.phrases import address, number, subject
from warm_xl.auditing.factors.survey import Survey
from warm_xl.auditing.finding import Finding
from warm_xl.spreadsheet.addresses import Location
from warm_xl.spreadsheet.model import Workbook

_FIX = "Point the formula at the right factor."
_MATERIAL = Mistake(rule_list.SLIPPED_ROW, "error", "The formula reads the factor of another material.", _FIX)
_PATHWAY = Mistake(rule_list.WRONG_PATHWAY, "error", "The formula reads the factor for another pathway.", _FIX)


def _table_of(verdict: Verdict) -> object:
    return verdict.claim.location[0], verdict.claim.meaning.table, verdict.basis.edition, verdict.claim.said.part


def _tonnages(survey: Survey, term: Term) -> list[Label]:
    cells = (survey.pages.meaning(atom.location).said for atom in term.atoms if atom.location)
    return [said for said in cells if said.role == "amount"]


def _wanted(survey: Survey, location: Location, term: Term) -> Label:
    """The material and pathway that a term is about. It has no pathway unless it is its formula's only term."""
    own = survey.pages.meaning(location)
    named = next((said for said in _tonnages(survey, term) if said.materials), own.said)
    is_plain = own.own_pathway and not own.said.part and own.said.sign != CALLED_A_GAIN
    return named._replace(pathways=own.said.pathways if is_plain and len(survey.terms(location)) == 1 else ())


def _right_ones(read: Verdict, wanted: Label, table: list[Verdict]) -> list[Verdict]:
    """The factors in a table that a term should read, if it reads another with another value."""
    if not read.source or wanted.loose or read.claim.said.loose:
        return []
    ways = wanted.pathways if wanted.pathways and read.source.pathway not in wanted.pathways else (read.source.pathway,)

    def is_wanted(verdict: Verdict) -> bool:
        has_material = any(material in wanted.materials for material in verdict.claim.said.materials)
        return has_material and bool(verdict.source and verdict.source.pathway in ways)

    found = [] if is_wanted(read) else list(filter(is_wanted, table))
    found = [each for each in found if each.claim.line == read.claim.line] or found
    return [] if any(each.claim.value == read.claim.value for each in found) else found


def _fault(survey: Survey, location: Location, atom: Atom, read: Verdict, choices: list[Verdict]) -> Fault:
    right, sheet = choices[0], location[0]
    assert read.source and right.source
    evidence = (
        f"{address(location, sheet)} is for {subject(right.source)}, whose factor is {number(right.claim.value)} in "
        f"{address(right.claim.location, sheet)}. It reads {number(read.claim.value)}, for {subject(read.source)}, "
        f"from {address(read.claim.location, sheet)}."
    )
    mistake = _PATHWAY if read.source.material == right.source.material else _MATERIAL
    correction = rewritten(survey.book, location, {atom.span: address(right.claim.location, sheet)})
    return Fault(mistake, location, evidence, correction if len(choices) == 1 else None)


def _faults(survey: Survey, tables: dict[object, list[Verdict]], location: Location) -> Iterator[Fault]:
    atoms = ((term, atom) for term in survey.terms(location) if not term.conditional for atom in term.atoms)
    reads = [
        (term, atom, read) for term, atom in atoms if atom.location and (read := survey.in_cell.get(atom.location))
    ]
    is_blend = len({read.claim.said.materials for _, _, read in reads}) > 1
    for term, atom, read in reads:
        choices = _right_ones(read, _wanted(survey, location, term), tables[_table_of(read)])
        if choices and (not is_blend or _tonnages(survey, term)):
            yield _fault(survey, location, atom, read, choices)


def check(book: Workbook) -> Iterator[Finding]:
    """Each formula whose reference or lookup has slipped."""
    survey = Survey.of(book)
    tables: dict[object, list[Verdict]] = defaultdict(list)
    for verdict in survey.in_cell.values():
        tables[_table_of(verdict)].append(verdict)
    return findings(survey.faults(survey.readers(survey.in_cell), partial(_faults, survey, tables)))
