import subprocess
import sys
import xml.dom.minidom

from mec_experiments.plugins.source_code import module_source


def test_a_written_function_imports_the_submodules_that_it_uses():
    source, name = module_source(lambda: xml.dom.minidom.parseString("<a/>").firstChild.tagName)
    command = sys.executable, "-c", f"{source}\nprint({name}())"
    assert subprocess.check_output(command, text=True) == "a\n"
