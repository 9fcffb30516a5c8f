package dev.medallion.api.validation;

import dev.medallion.api.table.Export;
import dev.medallion.api.table.Source;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Rules about the fields that only some kinds of source and export have. */
final class SourceRules {
    private static final List<String> TOPIC_OPTIONS = List.of("subscribe", "subscribePattern", "assign");

    private SourceRules() {}

    static void source(ValidationErrors found, Source source) {
        found.at("cursor")
                .require(
                        source.cursor() == null || source.format() == Source.Format.JDBC,
                        "only applies to jdbc; remove it");
        found.at("cursor").require(source.cursor() == null || !source.cursor().isBlank(), "is empty; name a column");
        // As an expression, the switch has to name every format.
        BiConsumer<ValidationErrors, Source> rules = switch (source.format()) {
            case CSV, JSON, TEXT, EXCEL, PARQUET, ORC, AVRO -> SourceRules::files;
            case XML -> SourceRules::xml;
            case DELTA, ICEBERG -> SourceRules::table;
            case JDBC -> SourceRules::database;
            case KAFKA -> SourceRules::topic;
        };
        rules.accept(found, source);
    }

    static void export(ValidationErrors found, Export export) {
        if (export.format() == Export.Format.KAFKA) {
            found.at("path").require(export.path() == null, "Kafka has no path; set options.topic");
            found.at("partitionBy").require(export.partitionBy().isEmpty(), "only applies to files; remove it");
            found.at("mode")
                    .require(export.mode() == Export.Mode.APPEND, "a topic cannot be overwritten; set mode: append");
            found.at("options")
                    .require(
                            has(export.options(), "kafka.bootstrap.servers") && has(export.options(), "topic"),
                            "needs kafka.bootstrap.servers and topic");
            export.options()
                    .keySet()
                    .forEach(name -> found.at("options." + name)
                            .require(
                                    name.toLowerCase(Locale.ROOT).matches("topic|kafka\\..+"),
                                    "is no option of this export; give topic, and the client's settings after kafka."));
            return;
        }
        if (export.format() != Export.Format.JDBC) {
            requirePath(found, export.path());
            return;
        }
        found.at("path").require(export.path() == null, "a database has no path; set options.url and options.dbtable");
        found.at("partitionBy").require(export.partitionBy().isEmpty(), "only applies to files; remove it");
        requireUrl(found, export.options());
        found.at("options").require(has(export.options(), "dbtable"), "needs dbtable, the table to write");
    }

    private static void files(ValidationErrors found, Source source) {
        requirePath(found, source.path());
    }

    private static void xml(ValidationErrors found, Source source) {
        files(found, source);
        found.at("options")
                .require(
                        has(source.options(), "rowTag"),
                        "needs rowTag, the element that makes a row; medallion init suggests one");
    }

    private static void table(ValidationErrors found, Source source) {
        String kind = source.format() == Source.Format.DELTA ? "a delta table" : "an iceberg table";
        requirePath(found, source.path());
        found.at("options")
                .require(
                        source.options().isEmpty() || source.format() == Source.Format.ICEBERG,
                        kind + " is read as it is; remove them");
        if (source.format() == Source.Format.ICEBERG) {
            Catalogs.requireType(found.at("options"), source.options());
        }
        found.at("onChange")
                .require(
                        source.onChange() != Source.OnChange.IGNORE,
                        kind + "'s changed rows cannot be told from new ones; use append or replace");
        found.at("schema")
                .require(source.schema() == null, kind + " has its own schema; use columns to pick or convert");
    }

    private static void database(ValidationErrors found, Source source) {
        found.at("path").require(source.path() == null, "a database has no path; set options.url and options.dbtable");
        found.at("schema")
                .require(
                        source.schema() == null, "a database table has its own schema; use columns to pick or convert");
        requireNoFiles(found, source);
        requireUrl(found, source.options());
        found.at("options")
                .require(
                        has(source.options(), "dbtable") != has(source.options(), "query"),
                        "give exactly one of dbtable and query");
    }

    private static void topic(ValidationErrors found, Source source) {
        Map<String, String> options = source.options();
        found.at("path").require(source.path() == null, "Kafka has no path; set options.subscribe to the topic");
        requireNoFiles(found, source);
        found.at("options")
                .require(has(options, "kafka.bootstrap.servers"), "needs kafka.bootstrap.servers, such as broker:9092");
        found.at("options")
                .require(
                        TOPIC_OPTIONS.stream()
                                        .filter(name -> has(options, name))
                                        .count()
                                == 1,
                        "give exactly one of subscribe, subscribePattern and assign");
    }

    private static void requirePath(ValidationErrors found, @Nullable String path) {
        found.at("path").require(path != null, "is required; give a file or folder");
    }

    private static void requireUrl(ValidationErrors found, Map<String, String> options) {
        found.at("options").require(has(options, "url"), "needs url, such as jdbc:postgresql://host/database");
    }

    private static void requireNoFiles(ValidationErrors found, Source source) {
        found.at("onChange")
                .require(source.onChange() == Source.OnChange.APPEND, "only applies to files and tables; remove it");
    }

    // Spark reads the names of options in any letter case.
    private static boolean has(Map<String, String> options, String name) {
        return options.keySet().stream().anyMatch(name::equalsIgnoreCase);
    }
}
