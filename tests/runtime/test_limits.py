"""The memory and the cores that we may really use."""

import math

import pytest

import smacofpy
from smacofpy.data.pairs import require_memory
from smacofpy.runtime import cgroups, memory, threads
from tests.capped import capped

V2 = "30 1 0:26 / {top} rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate"
V1 = "31 1 0:27 {root} {top} rw shared:7 - cgroup cgroup rw,{controllers}"
MB = 10**6


@pytest.fixture
def system(tmp_path, monkeypatch):
    """Lays out a process's view of its control groups."""
    monkeypatch.setattr(cgroups, "PROCESS", tmp_path)

    def lay_out(membership, mount, files, **fields):
        top = tmp_path / "c groups"
        mount = mount.format(top=str(top).replace(" ", r"\040"), **fields)
        (tmp_path / "cgroup").write_text(membership + "\n")
        (tmp_path / "mountinfo").write_text(f"22 1 8:1 / / rw - ext4 /dev/sda1 rw\n{mount}\n")
        for name, content in files.items():
            (top / name).parent.mkdir(parents=True, exist_ok=True)
            (top / name).write_text(f"{content}\n")

    return lay_out


def test_the_tightest_of_nested_groups_counts_with_what_is_left(system):
    files = {
        "jobs/memory.max": 900 * MB,
        "jobs/memory.current": 850 * MB,
        "jobs/memory.stat": f"anon 5\ninactive_file {20 * MB}\nactive_file {10 * MB}",
        "jobs/ours/memory.max": 500 * MB,
        "jobs/ours/memory.current": 100 * MB,
        "jobs/ours/step/memory.max": "max",
        "jobs/theirs/memory.max": 1,
    }
    system("0::/jobs/ours/step", V2, files)
    assert memory.available_bytes() == 80 * MB
    with pytest.raises(smacofpy.SmacofError, match=r"100 MB.*80 MB are available.*control group"):
        require_memory(5000, 1)


@pytest.mark.parametrize(("root", "folder"), [("/docker/abc", ""), ("/", "docker/abc/")])
def test_first_version_groups_in_and_outside_a_container(system, root, folder):
    files = {f"{folder}memory.limit_in_bytes": 300 * MB, f"{folder}memory.usage_in_bytes": 200 * MB}
    system("4:memory:/docker/abc\n0::/", V1, files, root=root, controllers="memory")
    assert (cgroups.memory_left(), cgroups.cpu_quota()) == (100 * MB, math.inf)


def test_a_system_without_control_groups_has_no_limit(system):
    assert (cgroups.memory_left(), cgroups.cpu_quota()) == (math.inf, math.inf)


@pytest.mark.parametrize(
    ("membership", "mount", "files", "count"),
    [
        ("0::/a/b", V2, {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/", V2, {"cpu.max": "20000 100000"}, 1),
        ("2:cpu,cpuacct:/", V1, {"cpu.cfs_quota_us": 400000, "cpu.cfs_period_us": 100000}, 4),
        ("2:cpu,cpuacct:/", V1, {"cpu.cfs_quota_us": -1, "cpu.cfs_period_us": 100000}, 64),
    ],
)
def test_a_cpu_quota_caps_the_threads(system, monkeypatch, membership, mount, files, count):
    system(membership, mount, files, root="/", controllers="cpu,cpuacct")
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(threads, "_cores", threads._cores.__wrapped__)
    for name in "SMACOFPY_THREADS", "OMP_NUM_THREADS":
        monkeypatch.delenv(name, raising=False)
    assert threads.thread_count() == count


@pytest.mark.parametrize(("kind", "flag"), [("AS", "-v"), ("DATA", "-d")])
@pytest.mark.slow
def test_a_fit_under_ulimit_is_refused_beforehand(kind, flag):
    prepare = """
        rows = np.random.default_rng(0).random((7500, 3))
        smacofpy.mds(rows[:9], metric="euclidean")
    """
    attempts = [f"smacofpy.mds(rows[:{n}], metric='euclidean')" for n in (7500, 2000, 20)]
    large, compiled, small = capped(attempts, prepare=prepare, megabytes=80, kind=kind)
    assert large.startswith("SmacofError: all pairs of 7,500 objects need")
    assert compiled.startswith("SmacofError: with the compiled kernels, all pairs of 2,000")
    assert (f"(ulimit {flag})" in large, small) == (True, "done")


def test_threads_leave_most_addresses_to_the_data(system, monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(threads, "left_under", lambda _: 1200 * MB)
    assert threads._cores.__wrapped__() == 4
