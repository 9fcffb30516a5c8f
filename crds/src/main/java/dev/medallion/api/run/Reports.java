package dev.medallion.api.run;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Reads what a driver reported, trusting none of it. */
final class Reports {
    private static final String GZIP = "gzip:";

    private Reports() {}

    static <T> Optional<T> parse(@Nullable String json, Class<T> type) {
        try {
            return json == null ? Optional.empty() : Optional.ofNullable(ApiJson.MAPPER.readValue(json, type));
        } catch (JsonProcessingException | DateTimeException | ArithmeticException e) {
            return Optional.empty();
        }
    }

    static List<TableStatus> sound(List<TableStatus> tables) {
        return tables.stream()
                .filter(table -> table != null && table.name() != null && table.state() != null)
                .filter(table -> table.violations().values().stream().allMatch(Objects::nonNull))
                .limit(PipelineSpec.MAX_TABLES)
                .toList();
    }

    static <T> int bytes(T report) {
        return ApiJson.write(report).getBytes(StandardCharsets.UTF_8).length;
    }

    static String compressed(String json) {
        var bytes = new ByteArrayOutputStream();
        try (var out = new GZIPOutputStream(bytes)) {
            out.write(json.getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return GZIP + Base64.getEncoder().encodeToString(bytes.toByteArray());
    }

    /** Text that is not compressed stays as it is. */
    static @Nullable String decompressed(@Nullable String text, int maxBytes) {
        if (text == null || !text.startsWith(GZIP)) {
            return text;
        }
        try (var in = new GZIPInputStream(
                new ByteArrayInputStream(Base64.getDecoder().decode(text.substring(GZIP.length()))))) {
            return new String(in.readNBytes(maxBytes), StandardCharsets.UTF_8);
        } catch (IOException | IllegalArgumentException e) {
            return null;
        }
    }
}
