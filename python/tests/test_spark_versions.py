"""One job on Spark 3.5 and over Spark Connect, each on a server of its own on 127.0.0.1."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pyspark
import pytest

JOB = Path(__file__).with_name("spark_job.py")
# `scripts/test` installs it here.
OLD_SPARK = Path(sys.prefix, "spark-3.5")
SETTINGS = {
    "driver.host": "127.0.0.1",
    "driver.bindAddress": "127.0.0.1",
    "ui.enabled": "false",
    "ui.showConsoleProgress": "false",
    "locality.wait": "0",
    "driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    "executor.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
}


def needs(is_there, what):
    if not is_there:
        assert not os.environ.get("CI"), f"CI must have {what}"
        pytest.skip(f"this test needs {what}")


def environment(folder, home, settings):
    needs(shutil.which("java") or os.environ.get("JAVA_HOME"), "Java 17")
    (folder / "spark-defaults.conf").write_text("".join(f"spark.{key} {value}\n" for key, value in settings.items()))
    return os.environ | {
        "PYSPARK_PYTHON": sys.executable,
        "PYTHONPATH": str(home.parent),
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_HOME": str(home),
        "SPARK_CONF_DIR": str(folder),
    }


def version_of_job(address, folder, env):
    done = subprocess.run([sys.executable, JOB, address], env=env, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-5000:]
    return done.stdout.strip()


def test_spark_3_5(tmp_path):
    needs(OLD_SPARK.exists(), f"PySpark 3.5 in {OLD_SPARK}")
    env = environment(tmp_path, OLD_SPARK / "pyspark", SETTINGS)
    assert version_of_job("local[2]", tmp_path, env).startswith("3.5.")


def test_spark_connect(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    home, checkpoints = Path(pyspark.__file__).parent, tmp_path / "checkpoints"
    own = {
        "connect.grpc.binding.address": "127.0.0.1",
        "connect.grpc.binding.port": port,
        "checkpoint.dir": checkpoints,
    }
    env = environment(tmp_path, home, SETTINGS | own)
    command = [home / "bin" / "spark-submit", "--master", "local[2]", "--class"]
    command += ["org.apache.spark.sql.connect.service.SparkConnectServer"]
    with open(tmp_path / "log", "w") as log:
        server = subprocess.Popen(command, env=env, cwd=tmp_path, stdout=log, stderr=log, start_new_session=True)
    try:
        deadline = time.monotonic() + 300
        while not is_listening(port):
            assert server.poll() is None and time.monotonic() < deadline, (tmp_path / "log").read_text()[-5000:]
            time.sleep(0.2)
        assert version_of_job(f"sc://127.0.0.1:{port}", tmp_path, env) == pyspark.__version__
        assert list(checkpoints.glob("*/rdd-*"))
    finally:
        os.killpg(server.pid, signal.SIGKILL)
        server.wait()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_an_older_version_gets_a_clear_error():
    code = "import pyspark; pyspark.__version__ = '3.4.4'; import lexbase.spark"
    assert (
        "needs Spark 3.5 or later, not 3.4.4"
        in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    )
