package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InitTest {
    @TempDir
    Path folder;

    private void file(String name, String... lines) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        Files.write(folder.resolve(name), List.of(lines));
    }

    @Test
    void whatItWritesForAnUntidyFolderRunsUnedited() throws IOException {
        file(
                "2026 Customers ${x}.csv",
                "ID;Zip Code;on;Größe: #1;Joined;Seen",
                "1;01234;yes;1,5;03/04/2026;03/04/2026",
                "2;98765;no;NA;25/04/2026;05/04/2026");
        file(
                "orders/1.jsonl",
                "{\"orderId\": 1, \"customer_id\": 2, \"amount\": \"2.50\", \"updated_at\": \"2026-03-01T10:00:00Z\", \"tags\": [\"a\"]}");
        file("orders/logo.png", "x");
        file("broken.parquet", "not parquet");
        file("notes.docx", "x");

        assertThat(Call.of("init", folder).succeeds().err())
                .contains("notes.docx is no data", "left out broken.parquet");
        Path pipeline = folder.resolve("pipeline.yaml");
        String written = Files.readString(pipeline);
        assertThat(written)
                .contains(
                        "{name: zip_code, type: string, from: \"Zip Code\"}",
                        "{name: \"on\", type: boolean}",
                        "{name: joined, type: date, format: dd/MM/yyyy, from: Joined}",
                        "# May be a date with the format",
                        "{name: unique_id, unique: [id], onViolation: warn}",
                        "# write: {mode: merge, keys: [order_id], sequenceBy: [updated_at]}");
        assertThat(Call.of("run", pipeline).succeeds().out()).contains("0 quarantined");
        assertThat(Call.query(
                        pipeline, "SELECT zip_code, grosse_1, joined FROM silver.table_2026_customers_x ORDER BY id"))
                .containsExactly("01234,1.50,2026-04-03", "98765,,2026-04-25");

        assertThat(Call.of("init", folder).err()).contains("never overwrites");
        assertThat(pipeline).hasContent(written);
        assertThat(Call.of("init", Files.createDirectory(folder.resolve("empty")))
                        .exitCode())
                .isEqualTo(2);
    }

    @Test
    void itTypesOnlyWhatTheValuesSettleAndSaysWhyNot() throws IOException {
        file(
                "t.csv",
                "rate;budget;acres;euros;either;rooms;mixed;broken;aired",
                ".097;45,571,090;1,193.91;1.234,5;1,234;101,102,103;1;1,000,000;1/21/99",
                "-.5;12;3;7,25;5;104;2;2,500;3/4/05",
                "1;-1,000;0.5;3;6;105;1 234;soon;3/5/05");

        Call.of("init", folder).succeeds();

        Path pipeline = folder.resolve("pipeline.yaml");
        String written = Files.readString(pipeline);
        assertThat(written)
                .contains(
                        "either, type: string}  # May be a number with the format \"#,##0.00\" or \"#.##0,00\"",
                        "rooms, type: string}  # May be a number",
                        "mixed, type: string}  # May be a bigint, but some values are spelled another way, such as '1 234'",
                        "broken, type: string}  # Text, since 1 of 3 values is no bigint with the format",
                        "aired, type: string}  # May be a date with the format \"MM/dd/yy{1950}\" (for years from 1950 to 2049)");
        Files.writeString(
                pipeline, written.replace("aired, type: string", "aired, type: date, format: \"MM/dd/yy{1950}\""));
        assertThat(Call.of("run", pipeline).succeeds().out()).contains("0 quarantined");
        assertThat(Call.query(
                        pipeline, "SELECT sum(rate), sum(budget), sum(acres), sum(euros), min(aired) FROM silver.t"))
                .containsExactly("0.597,45570102,1197.41,1244.75,1999-01-21");
    }

    // The figures are DuckDB's, on the distinct rows.
    @Test
    void theKeysThatItProposesGiveTheTutorialsRevenue() throws IOException {
        FileUtils.copyDirectory(Call.CHECKOUT.resolve("samples/shop/data").toFile(), folder.toFile());

        assertThat(Call.of("init", folder).succeeds().err())
                .contains(
                        "customers: 2 of",
                        "products: 1 of 19 rows repeats an earlier row's key, such as product_id 103",
                        "order_items: 2 of 231 rows repeat an earlier row's key, such as order_id 1001, line 2");
        Path pipeline = folder.resolve("pipeline.yaml");
        String written = Files.readString(pipeline);
        assertThat(written)
                .contains(
                        "{name: quantity, type: string}  # Text, since 2 of 231 values are no bigint, such as 'two'.",
                        "# write: {mode: merge, keys: [order_id], sequenceBy: [updated_at]}");

        Files.writeString(
                pipeline,
                written.replace("# write:", "write:").replace("quantity, type: string", "quantity, type: int"));
        Call.of("run", pipeline).succeeds();
        assertThat(Call.query(pipeline, """
                SELECT category, sum(quantity * unit_price) FROM silver.order_items JOIN silver.products USING (product_id)
                GROUP BY category""")).contains("Electronics,23339.50", "Home,7813.00");
    }

    @Test
    void manyTablesGetAFileEach() throws IOException {
        for (int i = 0; i < 11; i++) {
            file("t" + i + ".csv", "id,day,zip", "1,2026-03-01,10115", "2,2026-03-02,20095", "3,\"soon\n: x\",01067");
        }

        Call.of("init", folder).succeeds();

        assertThat(folder.resolve("tables/bronze/t7.yaml")).hasContent("source: {format: csv, path: t7.csv}");
        assertThat(Files.readString(folder.resolve("tables/silver/t7.yaml")))
                .startsWith("from: bronze.t7\ncolumns:\n  - {name: id, type: bigint}")
                .contains("1 of 3 values is no date, such as 'soon", "'01067' looks like a code");
        assertThat(Call.of("render", folder.resolve("pipeline.yaml")).succeeds().out())
                .contains("from: bronze.t10", "path: t0.csv");
    }

    @Test
    void itFindsWorkbooksAndTheRowsOfXml() throws IOException {
        Files.copy(Call.CHECKOUT.resolve("engine/src/test/resources/excel/report.xlsx"), folder.resolve("report.xlsx"));
        file("feed.xml", "<feed><title>t</title><item id='1'><n>5</n></item><item id='2'><n>6</n></item></feed>");

        Call.of("init", folder).succeeds();
        Path pipeline = folder.resolve("pipeline.yaml");
        assertThat(Files.readString(pipeline)).contains("format: excel", "format: xml", "rowTag: item");
        Call.of("run", pipeline).succeeds();
        assertThat(Call.query(pipeline, "SELECT sum(n) FROM silver.feed")).containsExactly("11");
        assertThat(Call.query(pipeline, "SELECT zip FROM silver.report ORDER BY 1"))
                .containsExactly("00501", "98765");
    }
}
