"""Runs SQL on DuckDB or on Spark, for the Go tests.

Usage: driver.py ENGINE FOLDER, where ENGINE is duckdb, spark or spark-cluster, and
FOLDER is empty. Each line of input is a statement, as a JSON string. Each line of
output is an object with "columns", "rows" and "seconds", or with "error".
"""

import json
import os
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

Table = tuple[Sequence[str], Sequence[object]]
Engine = Callable[[str], Table]

LOOPBACK = "127.0.0.1"


def start_duckdb(folder: Path) -> Engine:
    """Open a database in memory, which fetches no extension."""
    import duckdb

    connection = duckdb.connect(
        config={
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "temp_directory": str(folder / "spill"),
        }
    )

    def run(sql: str) -> Table:
        cursor = connection.execute(sql)
        return [column[0] for column in cursor.description or []], cursor.fetchall()

    return run


def start_spark(folder: Path, cluster: bool) -> Engine:
    """Start a session on loopback: in one process, or with two executor processes."""
    import pyspark
    from pyspark.sql import Row, SparkSession

    os.environ |= {
        "SPARK_LOCAL_IP": LOOPBACK,
        "SPARK_LOCAL_HOSTNAME": LOOPBACK,
        "SPARK_PUBLIC_DNS": LOOPBACK,
        "SPARK_HOME": str(Path(pyspark.__file__).parent),
        "SPARK_SCALA_VERSION": "2.13",
        "PYSPARK_PYTHON": sys.executable,
    }
    settings = {
        "spark.driver.host": LOOPBACK,
        "spark.driver.bindAddress": LOOPBACK,
        "spark.driver.memory": "2g",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.local.dir": str(folder),
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
        # Its clocks change at midnight, which shows if a timestamp passes through it.
        "spark.sql.session.timeZone": "America/Sao_Paulo",
    }
    if cluster:
        settings |= {
            "spark.master": "local-cluster[2,1,4096]",
            "spark.master.rest.enabled": "false",
            "spark.executor.memory": "4g",
            "spark.executorEnv.SPARK_LOCAL_IP": LOOPBACK,
            "spark.scheduler.minRegisteredResourcesRatio": "1",
            "spark.sql.shuffle.partitions": "16",
        }
    else:  # on a few rows, compiling and planning take all the time
        settings |= {
            "spark.master": "local[1]",
            "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
            "spark.sql.shuffle.partitions": "1",
            "spark.sql.adaptive.enabled": "false",
            "spark.sql.codegen.wholeStage": "false",
        }
    builder = SparkSession.Builder()
    for name, setting in settings.items():
        builder = builder.config(name, setting)
    session = builder.getOrCreate()
    session.sparkContext.setLogLevel("OFF")

    def plain(value: object) -> object:
        if isinstance(value, Row):
            return {name: plain(field) for name, field in value.asDict().items()}
        return [plain(item) for item in value] if isinstance(value, list) else value

    def run(sql: str) -> Table:
        frame = session.sql(sql)
        if not frame.columns:
            return [], []
        return frame.columns, [plain(list(row)) for row in frame.collect()]

    return run


def answer(engine: Engine, sql: str) -> dict[str, object]:
    """Run one statement."""
    start = time.perf_counter()
    try:
        columns, rows = engine(sql)
    except Exception as error:  # noqa: BLE001 (the test reports whatever it is)
        return {"error": str(error)[:1500] or repr(error)}
    return {"columns": columns, "rows": rows, "seconds": time.perf_counter() - start}


def main() -> None:
    """Answer each line of input."""
    name, folder = sys.argv[1], Path(sys.argv[2])
    # Only answers may reach the output, whatever an engine prints.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    if name == "duckdb":
        engine = start_duckdb(folder)
    else:
        engine = start_spark(folder, cluster=name == "spark-cluster")
    for line in sys.stdin.buffer:
        reply = answer(engine, json.loads(line))
        print(json.dumps(reply, default=str), file=answers, flush=True)


if __name__ == "__main__":
    main()
