package dev.medallion.api.validation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.medallion.api.pipeline.PipelineSpec;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutsideSystemRulesTest {
    private static final String BRONZE = "bronze: [{name: a, source: {format: csv, path: data}}]\n";
    private static final String LAKE = "lake: {path: lake}\n";

    private static void assertRefused(String yaml, String problem) throws IOException {
        var invalid = (SpecReader.Invalid<PipelineSpec>) SpecReader.pipeline(new YAMLMapper().readTree(yaml));
        assertThat(invalid.problems()).singleElement().asString().contains(problem);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            format: csv | source.path: is required
            format: csv, path: a, cursor: id | source.cursor: only applies to jdbc
            format: jdbc, options: {dbtable: a} | source.options: needs url
            format: jdbc, options: {URL: u} | exactly one of dbtable and query
            format: jdbc, options: {url: u, dbtable: a, query: b} | exactly one of dbtable and query
            format: jdbc, path: a, options: {url: u, dbtable: a} | source.path: a database has no path
            format: kafka, options: {subscribe: a} | needs kafka.bootstrap.servers
            format: kafka, options: {kafka.bootstrap.servers: b} | exactly one of subscribe
            format: iceberg, path: a, options: {uri: u} | add type: jdbc or type: rest
            """)
    void refusesASource(String source, String problem) throws IOException {
        assertRefused(LAKE + "bronze: [{name: a, source: {" + source + "}}]", problem);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            path: "s3a://b/lake", format: iceberg | lake.catalog: an object store cannot rename
            path: "gs://b/lake", format: iceberg, catalog: {type: hadoop} | lake.catalog: an object store cannot rename
            path: lake, catalog: {type: rest} | lake.catalog: only applies to iceberg
            """)
    void refusesALake(String lake, String problem) throws IOException {
        assertRefused(BRONZE + "lake: {" + lake + "}", problem);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            schedule: {cron: "@daily"} | spec.schedule: a continuous pipeline always runs
            timeout: 1h | spec.timeout: a continuous run has no end
            """)
    void refusesAContinuousPipeline(String field, String problem) throws IOException {
        assertRefused(LAKE + BRONZE + "mode: Continuous\n" + field, problem);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            steps: [{filter: a}] | watermark: has nothing to do
            steps: [{distinct: true}], write: {mode: append} | watermark: leave write.mode out
            steps: [{distinct: true}, {join: {with: bronze.a, using: [a], type: full}}] | steps[1]: needs all rows at once
            """)
    void refusesAWatermark(String fields, String problem) throws IOException {
        assertRefused(
                LAKE + BRONZE + "silver: [{name: b, from: bronze.a, watermark: {column: t, delay: 1m}, " + fields
                        + "}]",
                problem);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            external: [{name: x, format: delta}] | external[0]: give exactly one of path and table
            external: [{name: x, format: delta, table: a.b}] | a delta table is found by its folder
            external: [{name: x, format: iceberg, table: a.b}] | external[0].options: needs the catalog's type
            gold: [{name: g, from: external.x}] | unknown table 'external.x'; declare it under spec.external
            gold: [{name: g, from: bronze.a, write: {bucketBy: {columns: [id], count: 4}}}] | Delta has no buckets; use clusterBy
            gold: [{name: g, from: bronze.a, export: [{format: kafka, options: {topic: t, kafka.bootstrap.servers: b}}]}] | set mode: append
            jars: ["maven:org.example:step:1.0-SNAPSHOT"] | jars[0]: is not maven:group:artifact:version
            """)
    void refusesWhatAnOutsideSystemCannotDo(String field, String problem) throws IOException {
        assertRefused(LAKE + BRONZE + field, problem);
    }
}
