"""What is a secret, and what only looks like one. All secrets here are made up."""

import pytest

from mec_experiments.config.composition import compose_settings
from mec_experiments.config.secret_overrides import hidden, revealed
from mec_experiments.errors import InputError
from mec_experiments.storage.redaction import holds_secrets, redact, without_secrets

SECRET = "hunter2hunter2hunter2"
NAMES = "api_key apiKey X-Api-Key token hf_token password db_pass pwd client_secret secret_key"
NAMES += " aws_secret_access_key private_key passphrase auth Authorization credentials openai_key"
TEXTS = [
    f"https://me:{SECRET}@host/a",
    f"https://{SECRET}@host/a",
    f"https://{SECRET}:x-oauth-basic@host/a",
    f"https://host/a?b=1&api_key={SECRET}&c=2",
    f"https://host/a?key={SECRET}",
    f"https://host/a?X-Amz-Signature={SECRET}",
    f"https://host/a#access_token={SECRET}",
    f"host=db user=me password={SECRET}",
    f"Server=db;Pwd={SECRET};",
    f'{{"token": "{SECRET}"}}',
    f"Bearer {SECRET}",
    f"sk-{SECRET}",
]


@pytest.mark.parametrize("name", NAMES.split())
def test_a_key_is_known_by_its_name_and_its_value_is_hidden_wherever_it_is_repeated(name):
    config = {"a": [{name: SECRET}], "b": f"https://host/{SECRET}/x"}
    assert without_secrets(config) == {"a": [{name: "***"}], "b": "https://host/***/x"}


@pytest.mark.parametrize("value", [1234, ["me", "x"], {"user": "me"}])
def test_a_secret_need_not_be_a_text(value):
    assert without_secrets({"auth": value}) == {"auth": "***"}


@pytest.mark.parametrize("text", TEXTS)
def test_a_secret_within_a_text_is_hidden(text):
    assert "hunter" not in without_secrets({"url": text})["url"]
    assert "hunter" not in redact(f"Cannot use {text} now")


def test_what_is_no_secret_stays():
    config = {"key": "weight", "sort_key": "degree", "max_tokens": 100, "use_auth": True}
    config |= {"sig": "x", "pass": 2, "auth": [0, 0.5]}
    config |= {"author": "me", "bypass": "x", "token": {"like": "degree"}, "password": None}
    config |= {"a": "postgresql://me@host:5432/db", "b": "http://host:80/a@b", "c": "task-2024_a"}
    assert without_secrets(config) == config


@pytest.mark.parametrize(
    ("name", "text", "holds"),
    [
        (".env", "A=1", True),
        ("settings.py", "DB_PASSWORD: str = 'swordfish'", True),
        ("settings.py", "DATABASES = {'default': {'PASSWORD': 'swordfish'}}", True),
        ("mine.py", "key = os.getenv('API_KEY', 'swordfish')", True),
        ("mine.py", "connect('host=db password=swordfish')", True),
        ("a.yaml", "db:\n  password: swordfish\n", True),
        ("a.ini", "[default]\naws_secret_access_key = swordfish\n", True),
        ("a.json", '{"apiKey": "swordfish"}', True),
        ("a.txt", f"{SECRET}\n", True),
        ("users.csv", "name,password\nme,swordfish\n", True),
        ("id", "-----BEGIN OPENSSH PRIVATE KEY-----\nabc", True),
        ("mine.py", "token = os.environ['TOKEN']\nget(url, token=token)", False),
        ("mine.py", "if token == 'a': url = f'https://host?token={token}'", False),
        ("mine.py", "def score(graph, api_key='', password=None): ...", False),
        ("a.yaml", "alpha: 0.5\ntoken: ${TOKEN}\n", False),
        ("links.csv", "source,target\nsecret,token\n", False),
    ],
)
def test_a_file_holds_secrets(name, text, holds):
    assert holds_secrets(name, text.encode()) == holds


@pytest.mark.parametrize(
    "override",
    [
        "+centralities.mine.api_key='hunter two'",
        "+centralities.mine={_target_:a.b,password:hunter}",
        "+centralities.mine.credentials.pin=hunter",
        "+centralities.mine.credentials={pin:hunter}",
        "centrality.token=hunter",
        "tracking.uri=postgresql://me:hunter@host/db",
    ],
)
def test_an_override_with_a_secret_reaches_another_process_in_its_environment(
    override, monkeypatch
):
    overrides = ["seed=1", override, "+centralities.token._target_=a.b"]
    arguments, variables = hidden(overrides)
    assert arguments == ["seed=1", f"{override.partition('=')[0]}=***", overrides[2]]
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert revealed(arguments) == overrides


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ([f"+centralities.a.token={SECRET} ("], "Cannot read the override"),
        ([f"+centralities.a.token={SECRET}", "seed=${centralities.a.token}"], "seed: must"),
        ([f"+centralities.a.token={SECRET}", "output_dir=a/${centralities.a.token}"], "a secret"),
        ([f"+centralities.a.tune.url=['https://a?token={SECRET}']"], "tune holds a secret"),
        (["+centralities.a.token=***"], "Give it again: centralities.a.token="),
    ],
)
def test_a_mistake_in_the_config_shows_no_secret(overrides, words):
    with pytest.raises(InputError, match=words) as error:
        compose_settings(overrides)
    assert "hunter" not in str(error.value)
