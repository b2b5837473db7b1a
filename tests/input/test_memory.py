import numpy as np
import pytest

import fastlingam as fl
from fastlingam._input.memory import free_memory, memory_limit


@pytest.mark.parametrize(
    ("text", "size"), [("64GB", 64e9), ("1.5 g", 1.5e9), ("500MB", 5e8), ("2e9", 2e9), ("1T", 1e12)]
)
def test_the_limit_can_be_set(monkeypatch, text, size):
    monkeypatch.setenv("FASTLINGAM_MEMORY_LIMIT", text)
    assert memory_limit() == size


def test_a_limit_that_is_no_size_is_an_error(monkeypatch):
    monkeypatch.setenv("FASTLINGAM_MEMORY_LIMIT", "plenty")
    with pytest.raises(ValueError, match="FASTLINGAM_MEMORY_LIMIT must be a size"):
        fl.LiNGAM().fit(np.eye(20))


def write(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


@pytest.mark.parametrize(
    ("line", "folder", "names"),
    [
        ("0::/job/step", "", ("memory.max", "memory.current", "inactive_file")),
        (
            "4:memory:/job/step",
            "memory/",
            ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
        ),
    ],
)
def test_it_follows_the_machine_and_every_enclosing_control_group(tmp_path, line, folder, names):
    write(tmp_path, {"proc/meminfo": "MemFree: 1 kB\nMemAvailable:  1000 kB\n"})
    assert free_memory(tmp_path) == 1024000
    job = f"sys/fs/cgroup/{folder}job"
    files = {f"{job}/{names[0]}": "5000", f"{job}/{names[1]}": "3000"}
    files |= {f"{job}/memory.stat": f"anon 1\n{names[2]} 700\n", f"{job}/step/{names[0]}": "max"}
    write(tmp_path, files | {"proc/self/cgroup": f"1:cpu:/other\n{line}\n"})
    assert free_memory(tmp_path) == 2700


def test_refusals_offer_an_alternative(monkeypatch):
    X = fl.datasets.make_lingam(1200, 40, random_state=0).X
    monkeypatch.setenv("FASTLINGAM_MEMORY_LIMIT", "40MB")
    with pytest.raises(ValueError, match=r"about 70 MB, and the limit is 40 MB.*or LiNGAM"):
        fl.DirectLiNGAM(n_ordered=3).fit(X)
    model = fl.LiNGAM().fit(X)
    monkeypatch.setenv("FASTLINGAM_MEMORY_LIMIT", "1MB")
    with pytest.raises(ValueError, match=r"use edges\(\) or to_sparse"):
        _ = model.adjacency_matrix_
    chain = fl.BootstrapResult([np.eye(1200, k=-1)], None)
    with pytest.raises(ValueError, match="all the total effects would need more memory"):
        chain.get_total_causal_effects()
