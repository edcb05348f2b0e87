"""A real scheduler and two worker processes, all on the loopback address."""

import json
import subprocess
import time

import pytest

distributed = pytest.importorskip("distributed")

SCAN = ("konishi", "--g", "0.1:0.2:0.01", "--digits", "8", "--format", "csv")
SILENT = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
PATIENCE = 120


def test_a_killed_worker_costs_nothing_and_a_lost_scheduler_stops_the_run(spawn, log_until, cli, tmp_path):
    file = tmp_path / "scheduler.json"
    scheduler = spawn(
        *LOOPBACK, "--port", "0", "--scheduler-file", str(file), module="distributed.cli.dask_scheduler", **SILENT
    )
    worker = (*LOOPBACK, "--scheduler-file", str(file), "--nthreads", "1", "--no-nanny", "--local-directory", ".")
    workers = [spawn(*worker, module="distributed.cli.dask_worker", **SILENT) for _ in range(2)]
    local = cli(*SCAN, "--jobs", "1", "--out", "local.h5")
    deadline = time.monotonic() + PATIENCE
    while not (file.exists() and file.read_text().rstrip().endswith("}")):
        assert scheduler.poll() is None and time.monotonic() < deadline
        time.sleep(0.1)
    address = json.loads(file.read_text())["address"]
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=PATIENCE)

    run = spawn(*SCAN, "--scheduler", address, "--out", "dask.h5")
    log_until(run, "Dask workers: 2")
    log_until(run, "done: ")
    workers[0].kill()
    out, err = run.communicate(timeout=PATIENCE)
    assert run.returncode == 0, err
    assert out == local.out

    run = spawn("konishi", "--g", "0.2:0.5:0.001", "--digits", "8", "--scheduler", address, "--out", "dask.h5")
    log_until(run, "done: ")
    scheduler.kill()
    _, err = run.communicate(timeout=PATIENCE)
    assert run.returncode == 75
    assert "scheduler was lost" in err
    assert "Traceback" not in err, err
