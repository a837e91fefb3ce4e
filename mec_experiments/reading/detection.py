"""The one place that decides which format a file has. Each format says how well it fits."""

from dataclasses import replace

from mec_experiments.errors import InputError, spelled
from mec_experiments.reading.evidence import Evidence, Fit, Format
from mec_experiments.reading.formats import (
    adjacency,
    adjacency_list,
    column_lists,
    dimacs,
    dot,
    edge_list,
    foreign,
    gdf,
    gml,
    json_graphs,
    matrix_market,
    neighbour_lists,
    netzschleuder_zip,
    numpy_files,
    pajek,
    trajectories,
    ucinet,
    xml_graphs,
)
from mec_experiments.reading.links import Links
from mec_experiments.reading.tables.stored_tables import refuse_faults

# These announce themselves, by magic bytes or a marker line.
MARKED = [
    *(module.FORMAT for module in (netzschleuder_zip, numpy_files, json_graphs, matrix_market)),
    *(module.FORMAT for module in (pajek, gml, dot, gdf, dimacs)),
    *(ucinet.DL, ucinet.VNA, neighbour_lists.LGL, neighbour_lists.METIS),
    *(xml_graphs.GEXF, xml_graphs.GRAPHML),
]
# These are told by the shape of their rows. An edge list is what is left, if it fits.
SHAPED = [
    *(adjacency.FORMAT, adjacency_list.FORMAT, neighbour_lists.SIF, trajectories.FORMAT),
    *(column_lists.CONTACTS, column_lists.MULTIPLEX, column_lists.TRIPLES),
]
# Unless a file says otherwise, the order of a link's ends means nothing in these.
UNDIRECTED = [neighbour_lists.SIF, neighbour_lists.LGL, gdf.FORMAT, pajek.FORMAT]
FORMATS = {form.name: form for form in (edge_list.FORMAT, *SHAPED, *MARKED)}


def read_links(evidence: Evidence) -> Links:
    """The links of a file in any format. The first note says which."""
    form, options = choose_format(evidence), evidence.options
    is_whole_sheet = evidence.container == "xlsx" and not options.columns
    # Unless headings tell the columns apart, every cell counts, if only for the layout.
    if is_whole_sheet and (form != edge_list.FORMAT or not evidence.columns.table.header):
        refuse_faults(evidence.table, range(len(evidence.table.columns)))
    links = form.read(evidence)
    if form in UNDIRECTED:
        links = replace(links, roles="alike")
    title = form.title
    notes = list(links.notes)
    if notes and notes[0].startswith("in "):  # it continues the title, as in "... in sheet 2"
        title = f"{title} {notes.pop(0)}".strip()
    if options.columns and len(options.columns) == 2 and form in MARKED:
        notes.append("columns ignored, since the format says which the ends are")
    _, encoding_notes = evidence.decoded
    return replace(links, notes=[title, *notes, *encoding_notes])


def choose_format(evidence: Evidence) -> Format:
    """The reading that clearly fits best. Where two do, the user has to say."""
    foreign.refuse(evidence)
    options = evidence.options
    if options.format and evidence.container not in ("netzschleuder", "npz", "npy"):
        return FORMATS[options.format]
    fits = _fits(MARKED, evidence)
    if Fit.SURE not in fits.values():
        fits = {} if options.columns else fits | _fits(SHAPED, evidence)
    best = max(fits.values(), default=Fit.NO)
    if best == Fit.NO:
        return edge_list.FORMAT  # which says what is wrong if it is none
    rivals = [form for form, fit in fits.items() if fit == best]
    if best == Fit.MAYBE:
        rivals.insert(0, edge_list.FORMAT)
    if len(rivals) == 1:
        return rivals[0]
    readings = "; or ".join(_describe(form, evidence) for form in rivals)
    raise InputError(
        f"{evidence.name} can be read in several ways: {readings}. Set {spelled('format')}, or "
        f"{spelled('columns')}."
    )


def is_table(evidence: Evidence) -> bool:
    """Whether the file neither announces itself as another format, nor is set to be one."""
    foreign.refuse(evidence)
    if named := evidence.options.format:
        return FORMATS[named] in (edge_list.FORMAT, column_lists.CONTACTS)
    return Fit.SURE not in _fits(MARKED, evidence).values()


def _fits(forms: list[Format], evidence: Evidence) -> dict[Format, Fit]:
    fits = {}
    for form in forms:
        try:
            fits[form] = form.fit(evidence)
        except InputError:  # what cannot be lined up as it needs does not fit
            fits[form] = Fit.NO
        if fits[form] == Fit.SURE:
            break
    return fits


def _describe(form: Format, evidence: Evidence) -> str:
    try:
        links = form.read(evidence)
    except InputError as error:
        return (
            f"{form.title} ({spelled('format', form.name)}), but "
            f"{str(error).split('. ')[0].rstrip('.')}"
        )
    ends = (links.labels[int(end[0])].as_py()[:30] for end in (links.sources, links.targets))
    first = "{!r} to {!r}".format(*ends) if len(links.sources) else "nothing"
    return (
        f"{form.title} ({spelled('format', form.name)}) of {len(links.labels):,} nodes, first "
        f"linking {first}"
    )
