package dev.medallion.api.table;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How a table's rows are stored. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
        value = "!has(self.mode) || !(self.mode in ['merge', 'scd2']) || (has(self.keys) && size(self.keys) > 0)",
        message = "merge and scd2 need keys")
@ValidationRule(
        value =
                "!has(self.mode) || self.mode != 'replacePartitions' || (has(self.partitionBy) && size(self.partitionBy) > 0)",
        message = "replacePartitions needs partitionBy")
public record Write(
        @JsonPropertyDescription(
                "merge keeps the latest row of each key, scd2 each version of each key, append adds each run's result, replacePartitions replaces the partitions a run's result touches, view stores nothing. Left out, the table is the result of its definition.")
        @Nullable
        Mode mode,

        @JsonPropertyDescription(
                "merge and scd2: the columns that identify a row. A row with a null key is quarantined.")
        List<String> keys,

        @JsonPropertyDescription(
                "merge and scd2: the columns that order a key's events. Without it, merge goes by arrival and scd2 compares snapshots.")
        List<String> sequenceBy,

        @JsonPropertyDescription("merge and scd2: an expression that is true for an event that deletes its key.")
        @Nullable
        String deleteWhen,

        @JsonPropertyDescription(
                "scd2: the columns whose change opens a version. Default: all but keys, sequence and ingestion columns.")
        List<String> track,

        @JsonPropertyDescription(
                "merge and scd2: columns that the mode uses, such as the sequence or the operation, but the table leaves out.")
        @JsonInclude(JsonInclude.Include.NON_EMPTY)
        List<String> omit,

        @JsonPropertyDescription("merge: a null in an event leaves the column as it was. Default: false.") @Nullable
        Boolean ignoreNulls,

        @JsonPropertyDescription(
                "Columns by which the table's files are partitioned. iceberg also takes days(ts), bucket(16, id) and the like.")
        List<String> partitionBy,

        @JsonPropertyDescription("iceberg: tables that are bucketed alike join on these columns without a shuffle.")
        @Nullable
        BucketBy bucketBy,

        @JsonPropertyDescription("Up to four columns by which compaction clusters the rows.") @Size(max = 4)
        List<String> clusterBy,

        @JsonPropertyDescription("The codec of the table's Parquet files. Default: Spark's.") @Nullable
        Compression compression,

        @JsonPropertyDescription("Table properties, such as delta.logRetentionDuration.")
        Map<String, String> properties,

        @JsonPropertyDescription("Maintenance after a run that changed the table.") @Nullable
        Maintain maintain) {
    public enum Mode {
        @JsonProperty("merge")
        MERGE,
        @JsonProperty("scd2")
        SCD2,
        @JsonProperty("append")
        APPEND,
        @JsonProperty("replacePartitions")
        REPLACE_PARTITIONS,
        @JsonProperty("view")
        VIEW
    }

    public enum Compression {
        @JsonProperty("none")
        NONE,
        @JsonProperty("uncompressed")
        UNCOMPRESSED,
        @JsonProperty("snappy")
        SNAPPY,
        @JsonProperty("gzip")
        GZIP,
        @JsonProperty("lz4")
        LZ4,
        @JsonProperty("zstd")
        ZSTD
    }

    /** Whether the input is a whole snapshot that is compared with the last one. */
    public boolean comparesSnapshots() {
        return mode == Mode.SCD2 && sequenceBy.isEmpty();
    }

    /** Whether the table is a record of its runs, which the current inputs cannot reproduce. */
    public boolean accumulates() {
        return mode == Mode.APPEND || mode == Mode.REPLACE_PARTITIONS || comparesSnapshots();
    }

    /** The partitions of the table's files, with its buckets last. */
    public List<String> partitionsAndBuckets() {
        return bucketBy == null
                ? partitionBy
                : Stream.concat(partitionBy.stream(), bucketBy.transforms().stream())
                        .toList();
    }

    public boolean definesView() {
        return mode == Mode.VIEW;
    }

    public boolean skipsNulls() {
        return Boolean.TRUE.equals(ignoreNulls);
    }

    /** Whether a merged row is too little to place a late event by, so that the events it came from are kept. */
    public boolean mergesFromEvents() {
        return mode == Mode.MERGE && !sequenceBy.isEmpty() && (skipsNulls() || !omit.isEmpty());
    }
}
