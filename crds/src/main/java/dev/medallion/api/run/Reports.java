package dev.medallion.api.run;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads what a driver reported, trusting none of it. */
final class Reports {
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
}
