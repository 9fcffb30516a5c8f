package dev.medallion.engine.connector.kafka;

import org.apache.spark.sql.Column;

/** Reads what follows the schema's id in a message. */
sealed interface PayloadDecoder permits AvroDecoder, ProtobufDecoder {
    /** The fields of a record as a struct. It is null where the bytes do not fit the schema. */
    Column record(Column payload);
}
