"""The one place that decides which format a file has. Each format says how well it fits."""

import re
from codecs import BOM_UTF8
from dataclasses import replace

from mec_experiments.errors import InputError, spelled
from mec_experiments.reading.evidence import Evidence, Fit, Format
from mec_experiments.reading.formats import (
    adjacency,
    adjacency_list,
    column_lists,
    dot,
    edge_list,
    gdf,
    gml,
    json_graphs,
    line_formats,
    matrix_files,
    netzschleuder_zip,
    pajek,
    ucinet,
    xml_graphs,
)
from mec_experiments.reading.links import Links
from mec_experiments.reading.tables.stored_tables import refuse_faults

# These announce themselves, by magic bytes or a marker line.
MARKED = [
    *(netzschleuder_zip.FORMAT, matrix_files.NUMPY, json_graphs.FORMAT, matrix_files.MATRIX_MARKET),
    *(pajek.FORMAT, gml.FORMAT, dot.FORMAT, gdf.FORMAT),
    *(ucinet.DL, ucinet.VNA, line_formats.DIMACS, line_formats.LGL, line_formats.METIS),
    *(xml_graphs.GEXF, xml_graphs.GRAPHML),
]
# These are told by the shape of their rows. An edge list is what is left, if it fits.
SHAPED = [
    *(adjacency.FORMAT, adjacency_list.FORMAT, line_formats.SIF, line_formats.TRAJECTORIES),
    *(column_lists.CONTACTS, column_lists.MULTIPLEX, column_lists.TRIPLES),
]
# Unless a file says otherwise, the order of a link's ends means nothing in these.
UNDIRECTED = [line_formats.SIF, line_formats.LGL, gdf.FORMAT, pajek.FORMAT]
FORMATS = {form.name: form for form in (edge_list.FORMAT, *SHAPED, *MARKED)}
_CONVERT = "import sys, graph_tool as gt; gt.load_graph(sys.argv[1]).save('out.graphml')"
_FROM_TNTP = "awk '$1$2 ~ /^[0-9]+$/ {print $1, $2}' FILE > links.txt"
_PRINTED = "is printed Python or JavaScript, and not JSON. Save the data with json.dump, or as CSV."
# What JSON never has: a name before the first bracket, a tuple, or a key without double quotes.
_NAMED = rb"(?:(?:var|let|const) +)?[\w.]+ *[=(]\s*(?:[\w.]+\()?(?:<class '\w+'>, )?[\[{]"
_LITERAL = rb"(?:\[\s*)?\{\s*(?:u?'[^'\n]*'|\w+|\([^()\n]*\))\s*:|[\[{]\s*(?:\(|\[\s*u?')"
# How the files begin that we do not read, with the way to convert them.
ADVICE = {
    rb"\xe2\x9b\xbe gt": f'is graph-tool\'s. Convert it to GraphML: python -c "{_CONVERT}" FILE',
    rb"\x80[\x02-\x05]": "is a pickle, which could run code. Save the network as GraphML.",
    rb"\xd0\xcf\x11\xe0": "is an old or encrypted Excel file. Save it as xlsx or CSV.",
    rb"MATLAB \d": "is a MATLAB file. Convert its matrix with scipy.io's loadmat and mmwrite.",
    rb"RD[XA]\d\n|X\n\0\0\0": "is an R file. Save the network as GraphML, with write_graph.",
    rb"%PDF-|\x89PNG|\x89HDF|SQLite format": "is in no format that we read. Export it as CSV.",
    rb"(?i)\s*<(!doctype html|html)": "is a web page. Download the raw file.",
    rb"version https://git-lfs": "is a Git LFS pointer. Fetch the file with git lfs pull.",
    rb">>(graph6|sparse6|digraph6)<<": "is graph6. Read it with networkx, and save it as GraphML.",
}
# These could pass for edge lists, and `format` may insist that they are.
LOOKALIKES = {
    rb"(#.*\n)*\S+ \d+\r?\n\S+ \{": "is networkx's multiline adjacency list. Save it as GraphML.",
    rb"(?>\d+(?: [^\d\s].*)?\r?\n)++#\r?\n\d+ \d": "is TGF. Save it as GraphML.",
    rb"(#.*\n)*LEDA\.GRAPH": "is LEDA's. Read it with networkx, and save it as GraphML.",
    rb"\s*#(TYPE|LAYERS|ACTORS|VERSION)\b[^#]*\n#[A-Z]{4}": "is multinet's. Save it as CSV.",
    rb"\s*(?:%b|%b)" % (_NAMED, _LITERAL): _PRINTED,
    rb"(?i)(?>\s*+~.*+)*+\s*<(number of \w+|first thru node|end of metadata)>": (
        f"is TNTP. Convert it with {_FROM_TNTP}, and read the result as directed."
    ),
    rb'\{".*\}\r?\n\{"': "is JSON Lines. Read it with pandas, and save it as CSV.",
}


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
    _refuse_foreign(evidence)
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
    _refuse_foreign(evidence)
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
    reading = f"{form.title} ({spelled('format', form.name)})"
    try:
        links = form.read(evidence)
    except InputError as error:
        return f"{reading}, but {str(error).split('. ')[0].rstrip('.')}"
    ends = (links.labels[int(end[0])].as_py()[:30] for end in (links.sources, links.targets))
    first = "{!r} to {!r}".format(*ends) if len(links.sources) else "nothing"
    return f"{reading} of {len(links.labels):,} nodes, first linking {first}"


def _refuse_foreign(file: Evidence) -> None:
    """Say how to convert a file that we know and do not read."""
    for sign, advice in (ADVICE | ({} if file.options.format else LOOKALIKES)).items():
        if re.match(sign, file.data[: 2**18].removeprefix(BOM_UTF8)):
            raise InputError(f"{file.name} {advice}")
