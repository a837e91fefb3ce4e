import functools
import subprocess
import sys
import xml.dom.minidom

from mec_experiments.plugins.source_code import module_source


def test_a_written_function_imports_the_submodules_that_it_uses():
    source, name, _ = module_source(lambda: xml.dom.minidom.parseString("<a/>").firstChild.tagName)
    command = sys.executable, "-c", f"{source}\nprint({name}())"
    assert subprocess.check_output(command, text=True) == "a\n"


def test_a_written_function_gets_its_secrets_from_the_environment():
    api_key, settings = "hunter2", {"url": "https://me:hunter3@host", "pin_code": 1, "pw": 1234}
    function = functools.partial(lambda token: (api_key, settings, token), token="hunter4")
    source, name, variables = module_source(function)
    assert "hunter" not in source
    assert "1234" not in source
    environment = {variable: str(value) for variable, value in variables.items()}
    command = sys.executable, "-c", f"{source}\nprint({name}())"
    assert subprocess.check_output(command, text=True, env=environment) == f"{function()}\n"
