package dev.medallion.api.validation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.run.RunRequest;
import dev.medallion.api.table.Source;
import dev.medallion.api.unit.Memory;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpecReaderTest {
    private static final String BRONZE =
            "lake: {path: lake}\nbronze: [{name: orders, source: {format: csv, path: data}}]\n";

    private static SpecReader.Result<PipelineSpec> read(String yaml) throws IOException {
        return SpecReader.pipeline(new YAMLMapper().readTree(yaml));
    }

    private static PipelineSpec valid(String yaml) throws IOException {
        var result = read(yaml);
        assertThat(result).isInstanceOf(SpecReader.Valid.class);
        return ((SpecReader.Valid<PipelineSpec>) result).spec();
    }

    @Test
    void fillsInDefaults() throws IOException {
        PipelineSpec spec = valid(BRONZE + "parameters: {limit: 10, rate: 1.50, strict: true}");
        assertThat(spec.parameters()).isEqualTo(Map.of("limit", "10", "rate", "1.5", "strict", "true"));
        assertThat(spec.executors().max()).isEqualTo(4);
        assertThat(spec.driver().memory()).isEqualTo(Memory.parse("2Gi"));
        assertThat(spec.retry().maxBackoff().duration()).hasMinutes(10);
        assertThat(spec.silver()).isEmpty();
        assertThat(spec.bronze().get(0).write().keys()).isEmpty();
        assertThat(spec.bronze().get(0).source().onChange()).isEqualTo(Source.OnChange.APPEND);
    }

    @Test
    void survivesTheTripToTheDriver() throws IOException {
        PipelineSpec spec = valid(BRONZE + """
                env: [{name: A, value: b}]
                silver:
                  - name: orders
                    from: bronze.orders
                    steps: [{filter: a > 1}, {custom: {class: a.B}}]
                    expect: [{name: some, assert: count(*) > 0}, {name: good, check: a, tolerance: 0.5%}]
                """);
        var request = new RunRequest("run", "uid", Instant.EPOCH, spec, Map.of(), List.of(), List.of());
        assertThat(ApiJson.read(ApiJson.write(request), RunRequest.class)).isEqualTo(request);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            shedule: {cron: x} | spec.shedule: unknown field; did you mean 'schedule'?
            silver: [{nmae: a, from: bronze.orders}] | spec.silver[0].nmae: unknown field; did you mean 'name'?
            env: [{name: A, vlaue: b}] | spec.env[0].vlaue: unknown field; did you mean 'value'?
            timeout: 5 minutes | spec.timeout: '5 minutes' is not a duration
            retry: {limit: 99999999999} | spec.retry.limit: found 99999999999, expected a whole number
            parameters: {run_id: x} | spec.parameters.run_id: is built in
            silver: [{name: My-Table, from: bronze.orders}] | spec.silver[0].name: found other text, expected lower-case
            silver: [{name: a}] | spec.silver[0]: give exactly one of source, from, sql and python
            silver: [{name: a, from: bronze.order}] | spec.silver[0].from: unknown table 'bronze.order'; did you mean 'bronze.orders'?
            silver: [{name: a, from: orders}] | spec.silver[0].from: unknown table 'orders'; did you mean 'bronze.orders'?
            silver: [{name: a, sql: SELECT * FROM bronz.orders}] | spec.silver[0].sql: unknown table 'bronz.orders'
            silver: [{name: a, from: bronze.orders}, {name: a, from: bronze.orders}] | spec.silver[1].name: duplicate table silver.a
            silver: [{name: a, from: silver.b}, {name: b, sql: SELECT * FROM silver.a}] | spec.silver[0]: tables read each other in a cycle: silver.a -> silver.b -> silver.a
            silver: [{name: a, from: bronze.orders, write: {mode: merg}}] | spec.silver[0].write.mode: 'merg' is not supported; did you mean 'merge'?
            silver: [{name: a, from: bronze.orders, write: {mode: merge}}] | spec.silver[0].write.keys: merge and scd2 need keys
            silver: [{name: a, from: bronze.orders, write: {mode: merge, keys: id}}] | spec.silver[0].write.keys: found other text, expected a list
            silver: [{name: a, from: bronze.orders, steps: [{filter: a, distinct: true}]}] | spec.silver[0].steps[0]: a step has exactly one key
            silver: [{name: a, from: bronze.orders, steps: [{join: {with: bronze.orders}}]}] | spec.silver[0].steps[0].join: give exactly one of using and condition
            silver: [{name: a, from: bronze.orders, expect: [{name: x, assert: a, onViolation: drop}]}] | spec.silver[0].expect[0].onViolation: an assert is about the whole table
            """)
    void namesTheFieldAndTheFix(String yaml, String problem) throws IOException {
        var invalid = (SpecReader.Invalid<PipelineSpec>) read(BRONZE + yaml);
        assertThat(invalid.problems()).singleElement().asString().startsWith(problem);
    }

    @Test
    void refusesAReadFromAHigherLayer() throws IOException {
        var invalid = (SpecReader.Invalid<PipelineSpec>) read(BRONZE + """
                silver: [{name: a, from: bronze.orders, steps: [{filter: id IN (SELECT id FROM gold.b)}]}]
                gold: [{name: b, from: bronze.orders}]
                """);
        assertThat(invalid.problems())
                .singleElement()
                .asString()
                .startsWith("spec.silver[0].steps[0].filter: silver.a reads gold.b from a higher layer");
    }

    @Test
    void ordersTablesByWhatTheyRead() throws IOException {
        var graph = new TableGraph(valid(BRONZE + """
                gold:
                  - {name: last, sql: "SELECT 'FROM gold.last' FROM quarantine.gold_first -- JOIN gold.last"}
                  - {name: first, from: bronze.orders}
                """));
        assertThat(graph.withInputs(graph.tables()))
                .extracting(table -> table.name().toString())
                .containsExactly("bronze.orders", "gold.first", "gold.last");
    }

    @Test
    void findsParametersThatHaveNoValue() throws IOException {
        PipelineSpec spec = valid(BRONZE + """
                parameters: {region: eu}
                gold: [{name: a, sql: "SELECT ':no', v:path, 1::int, CAST(s AS struct<a:int>), :run_date, :given WHERE :regoin"}]
                """);
        assertThat(ParameterRules.unknown(spec, Set.of("given")))
                .singleElement()
                .hasToString("spec.gold[0].sql: unknown parameter 'regoin'; did you mean 'region'?");
    }
}
