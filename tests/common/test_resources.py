import pytest

from sbc.common import resources

VERSION_1 = {
    "self": "5:cpu,cpuacct:/slurm/job\n4:memory:/slurm/job\n",
    "memory/slurm/memory.limit_in_bytes": "1000000",
    "memory/slurm/job/memory.limit_in_bytes": "9223372036854771712",
    "cpu/cpu.cfs_quota_us": "-1",
    "cpu/cpu.cfs_period_us": "100000",
    "cpu/slurm/job/cpu.cfs_quota_us": "50000",
    "cpu/slurm/job/cpu.cfs_period_us": "100000",
}
VERSION_2 = {
    "self": "0::/slurm/job\n",
    "slurm/memory.max": "1000000",
    "slurm/cpu.max": "max 100000",
    "slurm/job/memory.max": "max",
    "slurm/job/cpu.max": "50000 100000",
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2])
def test_the_limits_of_nested_control_groups_bind(files, tmp_path, monkeypatch):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(resources, "_CGROUP", tmp_path)
    monkeypatch.setattr(resources, "_MEMBERSHIPS", tmp_path / "self")
    assert (len(resources.usable_cores()), resources.usable_memory()) == (1, 1_000_000)
