"""Changes sales.orders in a REST catalog: own_iceberg_table.py URI CREDENTIAL ENDPOINT KEY SECRET STEP."""

import sys

import pyarrow as pa
from pyiceberg.catalog.rest import RestCatalog

uri, credential, endpoint, key, secret, step = sys.argv[1:]
store = {"s3.endpoint": endpoint, "s3.region": "us-east-1", "s3.access-key-id": key, "s3.secret-access-key": secret}
catalog = RestCatalog("theirs", uri=uri, credential=credential, **store)


def orders(*ids):
    return pa.table({"id": list(ids), "shop": ["ab"[each % 2] for each in ids]})


if step == "create":
    catalog.create_namespace("sales")
    catalog.create_table("sales.orders", orders(0).schema).append(orders(1, 2))
elif step == "append":
    catalog.load_table("sales.orders").append(orders(3, 4))
else:
    catalog.load_table("sales.orders").delete("id = 1")
