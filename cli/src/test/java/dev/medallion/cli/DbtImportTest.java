package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.servers.Host;
import dev.medallion.servers.PythonEnvironment;
import dev.medallion.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class DbtImportTest {
    private static final Map<String, String> TABLES = Map.of(
            "members",
            "bronze.members",
            "stg_members",
            "silver.stg_members",
            "stg_loans",
            "silver.stg_loans",
            "loan_log",
            "gold.loan_log",
            "branch_fees",
            "gold.branch_fees",
            "tier_periods",
            "gold.tier_periods");

    @TempDir
    Path folder;

    private String inProject(String program, String... arguments) {
        var dbt = PythonEnvironment.with("dbt-core==1.10.23", "dbt-duckdb==1.9.6");
        try (var process = new ServerProcess("dbt", Host.LOOPBACK)) {
            return process.output(Stream.concat(
                            Stream.of(
                                    "env",
                                    "-C",
                                    folder.resolve("dbt").toString(),
                                    "DO_NOT_TRACK=1",
                                    "PYTHONUTF8=1",
                                    dbt.program(program)),
                            Stream.of(arguments))
                    .toList());
        }
    }

    private void assertEqualRows(Path pipeline) {
        String script = """
import duckdb, json, sys
db = duckdb.connect('library.duckdb', read_only=True)
print(json.dumps({t: [db.table(t).columns] + db.sql(f'SELECT COLUMNS(*)::text FROM {t}').fetchall() for t in sys.argv[1:]}))
""";
        JsonNode built = ApiJson.read(
                inProject(
                        "python",
                        Stream.concat(Stream.of("-c", script), TABLES.keySet().stream())
                                .toArray(String[]::new)),
                JsonNode.class);
        TABLES.forEach((model, table) -> {
            JsonNode rows = built.get(model);
            String asText = rows.get(0)
                    .valueStream()
                    .map(name -> "string(`" + name.asText() + "`)")
                    .collect(Collectors.joining(", "));
            assertThat(Call.of("query", pipeline, "TABLE " + table, "-o", "csv")
                            .out()
                            .lines()
                            .findFirst())
                    .contains(rows.get(0).valueStream().map(JsonNode::asText).collect(Collectors.joining(",")));
            assertThat(Call.of("query", pipeline, "SELECT array(" + asText + ") AS row FROM " + table, "-o", "json")
                            .succeeds()
                            .out()
                            .lines()
                            .map(line -> ApiJson.read(line, JsonNode.class).get("row")))
                    .as(table)
                    .isNotEmpty()
                    .containsExactlyInAnyOrderElementsOf(
                            rows.valueStream().skip(1).toList());
        });
    }

    @Test
    @Tag("heavy")
    void aProjectGivesTheRowsThatDbtBuildsAlsoAfterItsSeedsChange() throws IOException {
        FileUtils.copyDirectory(
                Call.CHECKOUT.resolve("cli/src/test/resources/dbt-library").toFile(),
                folder.resolve("dbt").toFile());
        inProject("dbt", "build");
        // Now that its table exists, the incremental model is compiled with its filter.
        inProject("dbt", "compile");
        Path pipeline = folder.resolve("import/pipeline.yaml");

        Call init = Call.of("init", folder.resolve("import"), "--from-dbt", folder.resolve("dbt/target/manifest.json"))
                .succeeds();

        assertThat(init.out()).contains("test fees_are_small").doesNotContain("Needs an edit");
        assertThat(Call.of("run", pipeline).succeeds().out()).contains("not_null_member_id=1");
        assertEqualRows(pipeline);
        assertThat(folder.resolve("import/gold/loan_log.yaml"))
                .content()
                .contains("Each loan: one row.", "The loan's number.", "mode: merge", "references");

        for (String project : List.of("dbt", "import")) {
            Path members = folder.resolve(project + "/seeds/members.csv");
            Files.writeString(
                    members, Files.readString(members).replace("plus,false,2026-01-02", "basic,false,2026-03-02"));
            Files.writeString(
                    folder.resolve(project + "/seeds/loans.csv"),
                    "14,3,south,2026-02-05,10,1\n",
                    StandardOpenOption.APPEND);
        }
        inProject("dbt", "build");
        Call.of("run", pipeline).succeeds();
        assertEqualRows(pipeline);
        assertThat(Call.query(pipeline, "SELECT count(*) FROM silver.member_history"))
                .containsExactly("4");

        Files.writeString(
                folder.resolve("import/seeds/members.csv"),
                "4,Bo,1,gold,true,2026-01-01 00:00:00\n",
                StandardOpenOption.APPEND);
        Call broken = Call.of("run", pipeline);
        assertThat(broken.exitCode()).isEqualTo(3);
        assertThat(broken.err()).contains("accepted_values_tier");
    }

    @Test
    void whatCannotBeCarriedOverIsListed() throws IOException {
        Path manifest = Files.writeString(folder.resolve("manifest.json"), """
{"metadata": {"dbt_schema_version": "dbt/manifest/v12.json", "project_name": "My_Shop", "adapter_type": "postgres"},
 "sources": {"source.s.raw.orders": {"resource_type": "source", "source_name": "raw", "name": "orders", "schema": "raw", "identifier": "orders", "relation_name": "db.raw.orders"}},
 "exposures": {"exposure.s.dashboard": {}},
 "nodes": {
  "model.s.totals": {"resource_type": "model", "name": "totals", "config": {"materialized": "table", "post-hook": [{"sql": "grant"}]},
    "depends_on": {"nodes": ["source.s.raw.orders"]}, "compiled_code": "select 'db.raw.orders' as text, a / b, a::numeric from db.raw.orders"},
  "model.s.days": {"resource_type": "model", "name": "days", "config": {"materialized": "view"}, "compiled_code": "select\\nage(now()) as d"},
  "model.s.running": {"resource_type": "model", "name": "running", "relation_name": "db.s.running", "config": {"materialized": "incremental"}, "compiled_code": "select * from db.s.running"}}}
""");
        Path project = folder.resolve("project");

        String out = Call.of("init", project, "--from-dbt", manifest).succeeds().out();

        assertThat(out)
                .contains(
                        "source raw.orders: say where",
                        "exposure.s.dashboard",
                        "model totals: its post-hook",
                        "model running: it reads its own earlier rows",
                        "/ of whole numbers",
                        "`age`",
                        "gold/days.sql:2");
        assertThat(project.resolve("gold/totals.sql"))
                .hasContent("select 'db.raw.orders' as text, a / b, a::decimal(38,9) from bronze.orders");
        assertThat(project.resolve("bronze/orders.yaml")).content().startsWith("# TODO");
        assertThat(project.resolve("dbt-import.md")).content().contains("post-hook");
        assertThat(Call.of("init", project, "--from-dbt", manifest).err()).contains("never overwrites");

        Files.writeString(manifest, Files.readString(manifest).replace("compiled_code", "raw_code"));
        assertThat(Call.of("init", folder.resolve("other"), "--from-dbt", manifest)
                        .err())
                .contains("run dbt compile")
                .hasLineCount(1);
        assertThat(folder.resolve("other")).doesNotExist();
    }
}
