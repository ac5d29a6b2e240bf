# Writes the files of this folder with another implementation than the reader's: pip install pyarrow; python make.py
import json
import struct
from datetime import date, datetime, time
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq


def write(table, name, **options):
    pq.write_table(table, f"{name}.parquet", store_schema=False, write_statistics=False, **options)


write(
    pa.table(
        {
            "id": [2**62 + 1, 7, 9],
            "name": ["Zoë", None, "=1+1"],
            "count": [10, None, -3],
            "price": [Decimal("1.10"), Decimal("2.25"), None],
            "day": [date(2024, 1, 31), date(1969, 12, 31), None],
            "seen": [datetime(2024, 1, 31, 12, 0, 0, 250), datetime(1969, 12, 31, 23, 59, 59, 500000), None],
            "opens": [time(8, 30), time(9), time(0)],
            "open": [True, False, None],
            "nothing": pa.array([None] * 3, pa.float64()),
            "raw": [b"\xff\x00", b"ok", None],
            "home": [{"x": 1.5}, None, {"x": 2.5}],
            "vector": pa.array([None, [0.5, 1], [2, 4]], pa.list_(pa.float32())),
        }
    ),
    "types",
    row_group_size=2,
)
long = [Decimal(text) for text in ["12345678901234567.89", "-0.05", "1200"]]
write(
    pa.table(
        {
            "single": pa.array([48.806, -0.1, 1 / 3], pa.float32()),
            "long": pa.array(long, pa.decimal128(38, 18)),
            "key": pa.array([10**17 + 1, -10, 0], pa.decimal128(18, 0)),
        }
    ),
    "digits",
    store_decimal_as_integer=True,
)
for codec in ["none", "snappy", "gzip", "zstd", "brotli", "lz4"]:
    write(pa.table({"x": [i % 5 / 2 for i in range(200)]}), codec, compression=codec, use_dictionary=False)

square = lambda x: struct.pack("<BIII10d", 1, 3, 1, 5, x, 0, x + 2, 0, x + 2, 2, x, 2, x, 0)
geo = {"version": "1.1.0", "primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB"}}}
shapes = pa.table({"name": ["west", "east"], "geometry": [square(8), square(10)]})
with pq.ParquetWriter("shapes.parquet", shapes.schema, store_schema=False, write_statistics=False) as writer:
    writer.write_table(shapes)
    writer.add_key_value_metadata({"geo": json.dumps(geo)})

write(pa.table({"text": ["a" * 130_000_000] * 2}), "large", compression="brotli", use_dictionary=False)
