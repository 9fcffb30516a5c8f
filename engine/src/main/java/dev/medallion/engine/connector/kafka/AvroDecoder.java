package dev.medallion.engine.connector.kafka;

import java.io.IOException;
import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Reads Avro with the schema that wrote it. */
final class AvroDecoder implements PayloadDecoder, Serializable {
    private static final long serialVersionUID = 1;

    private final String json;
    private transient @Nullable Schema schema;

    AvroDecoder(SchemaRegistry registry, SchemaRegistry.Registered registered) {
        Schema parsed = parse(
                registry,
                registered,
                new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false),
                new HashSet<>());
        // A value that is no record becomes one with one field, which has the same bytes.
        json = (parsed.getType() == Schema.Type.RECORD
                        ? parsed
                        : Schema.createRecord(
                                "wrapped",
                                null,
                                "dev.medallion",
                                false,
                                List.of(new Schema.Field(Messages.VALUE, parsed))))
                .toString();
    }

    private static Schema parse(
            SchemaRegistry registry, SchemaRegistry.Registered registered, Schema.Parser parser, Set<String> seen) {
        registered.references().stream()
                .filter(reference -> seen.add(reference.name()))
                .forEach(reference -> parse(registry, registry.of(reference), parser, seen));
        return parser.parse(registered.schema());
    }

    // Spark's own lenient mode makes a row of nulls of a broken message, and passes one with bytes left over.
    @Override
    public Column record(Column payload) {
        UDF1<byte[], Boolean> fits = this::fits;
        return functions.when(
                functions.udf(fits, DataTypes.BooleanType).apply(payload),
                org.apache.spark.sql.avro.functions.from_avro(
                        payload, json, Map.of("datetimeRebaseMode", "CORRECTED")));
    }

    private boolean fits(byte[] payload) {
        if (schema == null) {
            schema = new Schema.Parser(NameValidator.NO_VALIDATION)
                    .setValidateDefaults(false)
                    .parse(json);
        }
        try {
            // Skipping first allocates nothing, whatever lengths the bytes claim.
            BinaryDecoder bytes = DecoderFactory.get().binaryDecoder(payload, null);
            GenericDatumReader.skip(schema, bytes);
            return bytes.isEnd()
                    && new GenericDatumReader<GenericRecord>(schema)
                                    .read(null, DecoderFactory.get().binaryDecoder(payload, null))
                            != null;
        } catch (IOException | RuntimeException malformed) {
            return false;
        }
    }
}
