"""Sends messages with Confluent's own serializers: produce_with_registry.py BROKER REGISTRY ROUND."""

import datetime
import decimal
import json
import sys

from confluent_kafka import Producer
from confluent_kafka.schema_registry import SchemaRegistryClient, topic_subject_name_strategy
from confluent_kafka.schema_registry.avro import AvroSerializer
from confluent_kafka.schema_registry.protobuf import ProtobufSerializer
from confluent_kafka.serialization import MessageField, SerializationContext
from google.protobuf import descriptor_pb2, descriptor_pool, message_factory, text_format, timestamp_pb2

broker, url, step = sys.argv[1:]
registry = SchemaRegistryClient({"url": url, "basic.auth.user.info": "reader:registry-Planted"})
producer = Producer({"bootstrap.servers": broker})
BY_TOPIC = {"subject.name.strategy": topic_subject_name_strategy}
WHEN = datetime.datetime(2026, 3, 1, 12, tzinfo=datetime.UTC)


def avro(fields, record, part=MessageField.VALUE):
    listed = [{"name": name, "type": kind} for name, kind in fields.items()]
    schema = json.dumps({"type": "record", "name": "Order", "fields": listed})
    return AvroSerializer(registry, schema, conf=BY_TOPIC)(record, SerializationContext("avro", part))


def protobuf(file, name, **values):
    pool = descriptor_pool.DescriptorPool()
    pool.AddSerializedFile(timestamp_pb2.DESCRIPTOR.serialized_pb)
    pool.Add(
        text_format.Parse(
            "name: 'shop.proto' package: 'shop' syntax: 'proto3' " + file, descriptor_pb2.FileDescriptorProto()
        )
    )
    kind = message_factory.GetMessageClass(pool.FindMessageTypeByName(name))
    return ProtobufSerializer(kind, registry, BY_TOPIC)(
        kind(**values), SerializationContext("protobuf", MessageField.VALUE)
    )


ID = "field {name: 'id' number: 1 type: TYPE_INT32}"
if step == "1":
    money = {"type": "bytes", "logicalType": "decimal", "precision": 9, "scale": 2}
    time = {"type": "long", "logicalType": "timestamp-millis"}
    for number in (1, 2):
        good = avro(
            {"id": "int", "price": money, "at": time}, {"id": number, "price": decimal.Decimal("9.90"), "at": WHEN}
        )
        producer.produce("avro", good)
    for bad in (good[:-1], good + b"x", b"{}"):
        producer.produce("avro", bad)
    zero = protobuf(f"message_type {{name: 'Order' {ID}}}", "shop.Order", id=0)
    for value in (zero, zero + b"\x08", zero[:5] + b"\x02\x08"):
        producer.produce("protobuf", value)
elif step == "2":
    producer.produce("avro", avro({"id": "long", "note": ["null", "string"]}, {"id": 5_000_000_000, "note": "é"}))
    at = "field {name: 'at' number: 2 type: TYPE_MESSAGE type_name: '.google.protobuf.Timestamp'}"
    nested = "dependency: 'google/protobuf/timestamp.proto' message_type {name: 'Other'} "
    nested += f"message_type {{name: 'Outer' nested_type {{name: 'Order' {ID} {at}}}}}"
    producer.produce("protobuf", protobuf(nested, "shop.Outer.Order", id=7, at={"seconds": int(WHEN.timestamp())}))
else:
    producer.produce("avro", None, avro({"id": "int"}, {"id": 1}, MessageField.KEY))
assert producer.flush(20) == 0
