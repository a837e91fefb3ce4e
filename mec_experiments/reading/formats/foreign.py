"""Files that we know and do not read, with the way to convert them."""

import re
from codecs import BOM_UTF8

from mec_experiments.errors import InputError
from mec_experiments.reading.evidence import Evidence

_CONVERT = "import sys, graph_tool as gt; gt.load_graph(sys.argv[1]).save('out.graphml')"
_FROM_TNTP = "awk '$1$2 ~ /^[0-9]+$/ {print $1, $2}' FILE > links.txt"
_PRINTED = "is printed Python or JavaScript, and not JSON. Save the data with json.dump, or as CSV."
# What JSON never has: a name before the first bracket, a tuple, or a key without double quotes.
_NAMED = rb"(?:(?:var|let|const) +)?[\w.]+ *[=(]\s*(?:[\w.]+\()?(?:<class '\w+'>, )?[\[{]"
_LITERAL = rb"(?:\[\s*)?\{\s*(?:u?'[^'\n]*'|\w+|\([^()\n]*\))\s*:|[\[{]\s*(?:\(|\[\s*u?')"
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


def refuse(file: Evidence) -> None:
    """Raise if the file begins as one of these does."""
    for sign, advice in (ADVICE | ({} if file.options.format else LOOKALIKES)).items():
        if re.match(sign, file.data[: 2**18].removeprefix(BOM_UTF8)):
            raise InputError(f"{file.name} {advice}")
