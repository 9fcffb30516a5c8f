package dev.medallion.engine.run.action;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import net.jpountz.lz4.LZ4BlockInputStream;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.schema.MessageType;

/** Searches a lake as someone with its disk would. */
final class LakeBytes {
    private LakeBytes() {}

    /** The files that have the text in their name or, once decompressed, in their bytes. */
    static List<String> with(String text, Path lake) throws IOException {
        try (Stream<Path> files = Files.walk(lake)) {
            return files.filter(file -> file.toString().contains(text)
                            || (Files.isRegularFile(file) && content(file).contains(text)))
                    .map(file -> lake.relativize(file).toString())
                    .sorted()
                    .toList();
        }
    }

    private static String content(Path file) {
        try {
            byte[] bytes = Files.readAllBytes(file);
            String raw = new String(bytes, StandardCharsets.ISO_8859_1);
            if (raw.startsWith("PAR1")) {
                return raw + parquet(file);
            }
            if (raw.startsWith("Obj\u0001")) {
                return raw + avro(file);
            }
            if (raw.startsWith("\u001f\u008b")) {
                return new String(
                        new GZIPInputStream(new ByteArrayInputStream(bytes)).readAllBytes(),
                        StandardCharsets.ISO_8859_1);
            }
            return raw.startsWith("LZ4Block")
                    ? new String(
                            new LZ4BlockInputStream(new ByteArrayInputStream(bytes)).readAllBytes(),
                            StandardCharsets.ISO_8859_1)
                    : raw;
        } catch (IOException e) {
            throw new UncheckedIOException(file.toString(), e);
        }
    }

    private static String parquet(Path file) throws IOException {
        var text = new StringBuilder();
        try (var reader = ParquetFileReader.open(new LocalInputFile(file))) {
            MessageType schema = reader.getFileMetaData().getSchema();
            for (var pages = reader.readNextRowGroup(); pages != null; pages = reader.readNextRowGroup()) {
                var records = new ColumnIOFactory()
                        .getColumnIO(schema)
                        .getRecordReader(pages, new GroupRecordConverter(schema));
                for (long row = 0; row < pages.getRowCount(); row++) {
                    text.append(records.read());
                }
            }
        }
        return text.toString();
    }

    private static String avro(Path file) throws IOException {
        var text = new StringBuilder();
        try (var reader = new DataFileReader<>(file.toFile(), new GenericDatumReader<>())) {
            reader.forEach(text::append);
        }
        return text.toString();
    }
}
