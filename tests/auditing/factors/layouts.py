"""The ways in which the generator lays a study out. Each gives sheets of rows, with a `Slot` for each factor."""

from typing import NamedTuple

from openpyxl.utils import get_column_letter as letter


class Slot(NamedTuple):
    """Where a factor goes: a cell of its own, or the {} of a formula."""

    material: str
    pathway: str
    formula: str = "{}"


class Result(NamedTuple):
    """A formula that multiplies tons by a factor."""

    material: str
    pathway: str
    formula: str


def _slot(study, material, pathway):
    return Slot(material, pathway) if (material, pathway) in study.pairs else study.not_applicable


def _matrix(study):
    rows = [[study.name(m), *(_slot(study, m, way) for way in study.pathways)] for m in study.materials]
    return [study.material_header, *map(study.way, study.pathways)], rows


def materials_down(study):
    header, rows = _matrix(study)
    header[1:] = [f"{way} {study.factor_word} ({study.unit})" for way in header[1:]]
    return {"": [[*header, "Tipping fee ($/ton)"], *([*row, study.fee()] for row in rows)]}


def unit_in_title(study):
    header, rows = _matrix(study)
    return {"": [[f"Emission factors, {study.unit}"], [], header, *rows]}


def materials_across(study):
    header = ["Pathway", "Unit", *map(study.name, study.materials)]
    rows = [[study.way(way), study.unit, *(_slot(study, m, way) for m in study.materials)] for way in study.pathways]
    return {"": [header, *rows, ["Generated", study.tons_unit, *(study.tons() for _ in study.materials)]]}


def two_row_header(study):
    header, rows = _matrix(study)
    rest = [None] * (len(study.pathways) - 1)
    upper = [None, study.tons_header, *rest, f"{study.factor_word} ({study.unit})", *rest]
    rows = [[row[0], *(study.tons() for _ in study.pathways), *row[1:]] for row in rows]
    return {"": [upper, [*header, *header[1:]], *rows]}


def long_table(study):
    header = ["Site", study.material_header, "Pathway", study.tons_header, study.factor_word, "Unit", study.result]
    product = f"={letter(study.left + 3)}#*{letter(study.left + 4)}#"
    rows = [
        ["North", study.name(m), study.way(way), study.tons(), Slot(m, way), study.unit, Result(m, way, product)]
        for m, way in study.pairs
    ]
    return {"": [header, *rows]}


def sections(study):
    product = f"={letter(study.left + 1)}#*{letter(study.left + 2)}#"
    rows = [[study.material_header, study.tons_header, f"{study.factor_word} ({study.unit})", study.result]]
    for way in study.pathways:
        pairs = [pair for pair in study.pairs if pair[1] == way]
        rows += [
            [study.way(way)],
            *([study.name(p[0]), study.tons(), Slot(*p), Result(*p, product)] for p in pairs),
            [],
        ]
    return {"": rows}


def looked_up(study):
    header, rows = _matrix(study)
    name, tons = letter(study.left), letter(study.left + 2)
    table = f"Factors!$A$3:${letter(len(header))}${len(rows) + 2}"
    uses = [
        [
            *(study.name(m), study.way(way), study.tons()),
            Result(m, way, f"={tons}#*VLOOKUP({name}#,{table},{study.pathways.index(way) + 2},FALSE)"),
        ]
        for m, way in study.pairs
    ]
    return {
        "": [[study.material_header, "Managed by", study.tons_header, study.result], *uses],
        "Factors": [[f"{study.citation} factors ({study.unit})".strip()], header, *rows],
    }


def typed_in(study):
    product = f"={letter(study.left + 2)}#*{{}}"
    rows = [[study.name(m), study.way(way), study.tons(), Slot(m, way, product)] for m, way in study.pairs]
    return {"": [[study.material_header, "Pathway", study.tons_header, study.result], *rows]}


def assumptions(study):
    rows = [
        [f"{study.name(m)} - {study.way(way)} {study.factor_word}", Slot(m, way), study.unit] for m, way in study.pairs
    ]
    others = [
        ["Discount rate", 0.05],
        ["Food waste collected", study.tons(), study.tons_unit],
        ["Diesel", 3.14, "$/gal"],
    ]
    return {"": [["Assumptions"], *others, *rows]}


LAYOUTS = [
    *(materials_down, unit_in_title, materials_across, two_row_header, long_table),
    *(sections, looked_up, typed_in, assumptions),
]
WITH_RESULTS = [long_table, sections, looked_up]
