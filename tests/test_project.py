"""The files that describe the project agree with each other."""

import re
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import tba
from tba import lattice

ROOT = Path(__file__).parent.parent


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


PROJECT = tomllib.loads(read("pyproject.toml"))["project"]


def test_environment_yml_agrees_with_pyproject():
    *conda, pip = yaml.safe_load(read("environment.yml"))["dependencies"]
    extras = {"pip", "-e .", "python" + PROJECT["requires-python"]}
    assert {*conda, *pip["pip"]} == {*PROJECT["dependencies"], *extras}


def test_every_requirement_has_a_tested_version():
    pairs = (line.split("==") for line in read("constraints.txt").splitlines() if line[0] != "#")
    pins = {canonicalize_name(name): version for name, version in pairs}
    for text in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]:
        requirement = Requirement(text)
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier


def test_the_citation_has_this_version():
    assert yaml.safe_load(read("CITATION.cff"))["version"] == PROJECT["version"]


def test_the_reference_page_is_the_public_interface():
    public = {f"{module.__name__}.{name}" for module in (tba, lattice) for name in module.__all__}
    assert set(re.findall(r":: ([\w.]+)", read("book/reference.md"))) == public


def test_imports_run_one_way():
    for folder, others in ("lattice", "continuum|book|site"), ("continuum", "lattice|book|site"):
        for path in (ROOT / "tba" / folder).glob("*.py"):
            assert not re.search(rf"^from tba(\.| import )({others})", read(path), re.MULTILINE)
