"""The container file and the manifests, as far as they can be checked with no engine and no cluster."""

import json
import re
import sys
import tomllib
from pathlib import Path

import kubernetes_validate
import pytest
import yaml

from harness.gateway import BINARY, REPOSITORY
from harness.programs import output_of

MANIFESTS = REPOSITORY / "packaging/kubernetes"
KUSTOMIZATION = yaml.safe_load((MANIFESTS / "kustomization.yaml").read_text())
OBJECTS = {
    it["kind"]: it for file in KUSTOMIZATION["resources"] for it in yaml.safe_load_all((MANIFESTS / file).read_text())
}
SET = OBJECTS["StatefulSet"]["spec"]
(CONTAINER,) = SET["template"]["spec"]["containers"]
NETWORK = OBJECTS["NetworkAttachmentDefinition"]
RESOURCE = NETWORK["metadata"]["annotations"]["k8s.v1.cni.cncf.io/resourceName"]
CONFIGURATION = tomllib.loads((MANIFESTS / "iwf.toml").read_text())


def environment_of(ordinal: int) -> dict[str, str]:
    """What the kubelet and the SR-IOV device plugin would set."""
    fields = {"metadata.labels['apps.kubernetes.io/pod-index']": str(ordinal)}
    own = {it["name"]: it.get("value") or fields[it["valueFrom"]["fieldRef"]["fieldPath"]] for it in CONTAINER["env"]}
    return own | {"PCIDEVICE_" + re.sub("[./]", "_", RESOURCE).upper(): f"0000:3b:02.{ordinal}"}


def test_hadolint_finds_nothing_in_the_container_file():
    output_of(Path(sys.executable).with_name("hadolint"), REPOSITORY / "packaging/Containerfile")


@pytest.mark.parametrize("kind", ["StatefulSet", "Service", "PodDisruptionBudget"])
def test_an_object_fits_the_schema_of_kubernetes(kind):
    kubernetes_validate.validate(OBJECTS[kind], "1.33", strict=True)
    with pytest.raises(kubernetes_validate.ValidationError):
        kubernetes_validate.validate(OBJECTS[kind] | {"spec": OBJECTS[kind]["spec"] | {"slip": 1}}, "1.33", strict=True)


def test_the_objects_name_each_other():
    pod = SET["template"]
    labels = pod["metadata"]["labels"]
    assert SET["selector"] == OBJECTS["PodDisruptionBudget"]["spec"]["selector"] == {"matchLabels": labels}
    assert OBJECTS["Service"]["spec"]["selector"] == labels
    assert SET["serviceName"] == OBJECTS["Service"]["metadata"]["name"]
    assert pod["metadata"]["annotations"]["k8s.v1.cni.cncf.io/networks"] == NETWORK["metadata"]["name"]
    assert json.loads(NETWORK["spec"]["config"])["type"] == "sriov"
    volumes = [*pod["spec"]["volumes"], *(claim["metadata"] for claim in SET["volumeClaimTemplates"])]
    assert {mount["name"] for mount in CONTAINER["volumeMounts"]} == {volume["name"] for volume in volumes}


def test_a_pod_gets_what_its_configuration_needs():
    limits = CONTAINER["resources"]["limits"]
    assert CONTAINER["resources"]["requests"] == limits
    assert int(limits["cpu"]) > CONFIGURATION["dataplane"]["workers"]
    assert int(limits[RESOURCE]) == len(CONFIGURATION["dataplane"]["port"])
    assert CONFIGURATION["metrics"]["listen"] == f"0.0.0.0:{CONTAINER['ports'][0]['containerPort']}"
    mounts = {mount["name"]: Path(mount["mountPath"]) for mount in CONTAINER["volumeMounts"]}
    assert Path(CONFIGURATION["identities"]["store"]).parent == mounts["store"]


def test_each_pod_has_a_sound_configuration_of_its_own(tmp_path):
    for file in KUSTOMIZATION["configMapGenerator"][0]["files"]:
        (tmp_path / file).write_text((MANIFESTS / file).read_text().replace("/var/lib/iwf", str(tmp_path)))
    shown = [output_of(BINARY, "check", tmp_path / "iwf.toml", env=environment_of(n)) for n in range(SET["replicas"])]
    for own in r"iwf\d\.epc", r"point code \d+, global", r"title \d+", r"02\.\d", r"\S+/24", r"transaction ids \w+":
        assert len({re.findall(own, text)[0] for text in shown}) == len(shown), own
