package dev.medallion.engine.connector.kafka;

import com.google.protobuf.AnyProto;
import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.DescriptorProtos;
import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors;
import com.google.protobuf.DurationProto;
import com.google.protobuf.EmptyProto;
import com.google.protobuf.FieldMaskProto;
import com.google.protobuf.StructProto;
import com.google.protobuf.TimestampProto;
import com.google.protobuf.UnknownFieldSet;
import com.google.protobuf.WrappersProto;
import dev.medallion.engine.base.error.TableFailure;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * Reads one message type of a Protobuf file.
 *
 * @param files the file with all that it imports, and one with a wrapper of the type, since Spark finds no nested type by its name
 * @param skipped how many bytes of a payload name the type
 */
record ProtobufDecoder(FileDescriptorSet files, int skipped) implements PayloadDecoder {
    private static final String WRAPPER = "MedallionWrapper";
    private static final String FILE = "message.proto";
    private static final List<Descriptors.FileDescriptor> WELL_KNOWN = List.of(
            AnyProto.getDescriptor(),
            DescriptorProtos.getDescriptor(),
            DurationProto.getDescriptor(),
            EmptyProto.getDescriptor(),
            FieldMaskProto.getDescriptor(),
            StructProto.getDescriptor(),
            TimestampProto.getDescriptor(),
            WrappersProto.getDescriptor());

    // A zero is not sent, and must not become null.
    private static final Map<String, String> OPTIONS = Map.of(
            "mode",
            "PERMISSIVE",
            "emit.default.values",
            "true",
            "upcast.unsigned.ints",
            "true",
            "unwrap.primitive.wrapper.types",
            "true");

    /** The bytes at the start of a payload that say which of the file's types it is; none if they are malformed. */
    static byte[] typePrefix(byte[] payload) {
        try {
            CodedInputStream bytes = CodedInputStream.newInstance(payload);
            indexes(bytes);
            return Arrays.copyOf(payload, bytes.getTotalBytesRead());
        } catch (IOException malformed) {
            return new byte[0];
        }
    }

    // A count, then the type's place at each level of nesting. A count of zero stands for the file's first type.
    private static List<Integer> indexes(CodedInputStream bytes) throws IOException {
        var indexes = new ArrayList<Integer>();
        int count = bytes.readSInt32();
        if (count < 0) {
            throw new IOException("a negative count");
        }
        while (indexes.size() < count) {
            indexes.add(bytes.readSInt32());
        }
        return count == 0 ? List.of(0) : indexes;
    }

    /** Empty if the file has no such type. */
    static Optional<PayloadDecoder> of(
            SchemaRegistry registry, SchemaRegistry.Registered registered, byte[] typePrefix) {
        var files = new LinkedHashMap<String, FileDescriptorProto>();
        FileDescriptorProto file = add(registry, registered, FILE, files);
        var name = new ArrayList<>(file.getPackage().isEmpty() ? List.<String>of() : List.of(file.getPackage()));
        List<DescriptorProto> types = file.getMessageTypeList();
        try {
            for (int index : indexes(CodedInputStream.newInstance(typePrefix))) {
                name.add(types.get(index).getName());
                types = types.get(index).getNestedTypeList();
            }
        } catch (IOException | IndexOutOfBoundsException malformed) {
            return Optional.empty();
        }
        FileDescriptorProto.Builder wrapper =
                FileDescriptorProto.newBuilder().setName(WRAPPER + ".proto").addDependency(FILE);
        wrapper.addMessageTypeBuilder()
                .setName(WRAPPER)
                .addFieldBuilder()
                .setName(Messages.VALUE)
                .setNumber(1)
                .setType(FieldDescriptorProto.Type.TYPE_MESSAGE)
                .setTypeName("." + String.join(".", name));
        return Optional.of(new ProtobufDecoder(
                FileDescriptorSet.newBuilder()
                        .addAllFile(files.values())
                        .addFile(wrapper)
                        .build(),
                typePrefix.length));
    }

    private static FileDescriptorProto add(
            SchemaRegistry registry,
            SchemaRegistry.Registered registered,
            String name,
            Map<String, FileDescriptorProto> files) {
        FileDescriptorProto file;
        try {
            file = FileDescriptorProto.parseFrom(Base64.getDecoder().decode(registered.schema())).toBuilder()
                    .setName(name)
                    .build();
        } catch (IOException | IllegalArgumentException e) {
            throw TableFailure.input(
                    registry + " gives Protobuf schemas only as text; use one that answers format=serialized");
        }
        files.put(name, file);
        registered.references().stream()
                .filter(reference -> !files.containsKey(reference.name()))
                .forEach(reference -> add(registry, registry.of(reference), reference.name(), files));
        WELL_KNOWN.stream()
                .filter(known -> file.getDependencyList().contains(known.getName()))
                .forEach(known -> files.putIfAbsent(known.getName(), known.toProto()));
        return file;
    }

    @Override
    public Column record(Column payload) {
        int start = skipped;
        UDF1<byte[], byte[]> wrap = bytes -> UnknownFieldSet.newBuilder()
                .mergeLengthDelimitedField(1, ByteString.copyFrom(bytes).substring(Math.min(start, bytes.length)))
                .build()
                .toByteArray();
        return org.apache
                .spark
                .sql
                .protobuf
                .functions
                .from_protobuf(
                        functions.udf(wrap, DataTypes.BinaryType).apply(payload), WRAPPER, files.toByteArray(), OPTIONS)
                .getField(Messages.VALUE);
    }
}
