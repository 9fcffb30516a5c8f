package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class SamplesTest {
    @TempDir
    Path folder;

    private Path copy(String sample) throws IOException {
        FileUtils.copyDirectory(
                Call.CHECKOUT.resolve("samples/" + sample).toFile(),
                folder.toFile(),
                file -> !Set.of("lake", "out").contains(file.getName()));
        return folder.resolve("pipeline.yaml");
    }

    private List<Path> lakeFiles() throws IOException {
        try (Stream<Path> files = Files.walk(folder.resolve("lake"))) {
            return files.filter(file -> !file.toString().contains("_medallion/history"))
                    .sorted()
                    .toList();
        }
    }

    // The figures were computed from the files with Python's csv module.
    @Test
    void theShopGivesItsFiguresAndASecondRunChangesNothing() throws IOException {
        Path shop = copy("shop");
        assertThat(Call.of("run", shop).succeeds().out()).contains("2,184 rows read, 1,105 written, 11 quarantined");

        assertThat(Call.query(shop, "SELECT segment, revenue FROM gold.revenue_by_segment ORDER BY 2"))
                .containsExactly("Consumer,12301.50", "Corporate,12624.50", "Small Business,19157.50");
        assertThat(Call.query(shop, "SELECT category, revenue FROM gold.sales_by_category ORDER BY 2"))
                .containsExactly("Books,2359.00", "Home,7126.00", "Outdoor,13098.50", "Electronics,21500.00");
        assertThat(Call.query(shop, "SELECT * FROM gold.monthly_trend ORDER BY 1"))
                .hasSize(6)
                .startsWith("2026-01-01,11794.50,", "2026-02-01,4087.00,-7707.50");
        assertThat(Call.query(
                        shop, "SELECT product FROM gold.top_products WHERE category = 'Electronics' ORDER BY rank"))
                .containsExactly("Speaker", "Monitor", "Keyboard");
        assertThat(Call.query(shop, "SELECT customer_id, revenue FROM gold.top_customers ORDER BY 2 DESC"))
                .hasSize(10)
                .startsWith("27,3601.50", "5,2536.50");

        assertThat(Call.of("test", shop).succeeds().out()).endsWith("2 passed, 0 failed.\n");

        List<Path> before = lakeFiles();
        assertThat(Call.of("run", shop, "-o", "json")
                        .succeeds()
                        .json()
                        .path("tables")
                        .findValuesAsText("state"))
                .hasSize(14)
                .containsOnly("Skipped");
        assertThat(lakeFiles()).isEqualTo(before);
    }

    // Its sales are the shop's, so each of its totals is the sum of that sample's figures.
    @Test
    @Tag("heavy")
    void theRetailProjectAddsUpAndEqualsARebuild() throws IOException {
        Path retail = copy("retail");
        FileUtils.copyDirectory(
                Call.CHECKOUT.resolve("samples/shop/data").toFile(),
                folder.resolve("data").toFile());
        Files.writeString(retail, Files.readString(retail).replace("../shop/data", "data"));

        assertThat(Call.of("run", retail, "-o", "json").succeeds().json().path("tables"))
                .hasSize(32);
        for (String table : List.of(
                "daily_revenue", "against_target", "revenue_by_segment", "revenue_by_past_segment", "product_totals")) {
            assertThat(Call.query(retail, "SELECT sum(revenue) FROM gold." + table))
                    .as(table)
                    .containsExactly("44083.50");
        }
        assertThat(
                        Call.query(
                                retail,
                                "SELECT count(*) = (SELECT count(*) FROM silver.customers) FROM (SELECT customer_id FROM gold.customer_tiers UNION ALL SELECT customer_id FROM gold.quiet_customers)"))
                .containsExactly("true");
        Call.of("verify", retail).succeeds();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            project | TABLE gold.revenue | north,25.00 south,15.50
            customer-history | SELECT *, (SELECT count(*) FROM silver.customers) FROM gold.tiers_on_1_march | basic,1,6 plus,2,6
            change-capture | SELECT * FROM gold.balance_by_plan | free,1,2.25 pro,2,100.00
            web-events | SELECT *, (SELECT count(*) FROM quarantine.silver_events) FROM gold.units_by_os | Android,1,1 Linux,3,1 iOS,4,1
            skewed-join | SELECT * FROM gold.clicks_by_kind | article,9990 home,90010
            baskets | SELECT partner, lift, jan, feb FROM gold.affinity JOIN gold.units_by_month USING (product) | tea,0.67,1,2 tea,1.33,2,1
            custom-step | SELECT id, card, plausible FROM silver.payments | 1,************1111,true 2,************1112,false 3,,false
            """)
    void eachSampleGivesItsRowsAndThenRests(String sample, String query, String rows) throws IOException {
        Path pipeline = copy(sample);
        Call.of("run", pipeline).succeeds();
        assertThat(Call.query(pipeline, query)).containsExactlyInAnyOrder(rows.split(" "));
        assertThat(Call.of("run", pipeline, "-o", "json")
                        .succeeds()
                        .json()
                        .path("tables")
                        .findValuesAsText("strategy"))
                .containsOnly("Unchanged");
    }
}
