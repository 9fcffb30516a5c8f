package dev.medallion.engine.spark;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.engine.TestLake;
import dev.medallion.engine.TestSpark;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FramesTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            quoteCharacter = '"',
            value = {
                "nullif(id % 3, 0); false",
                "named_struct('a', repeat('x', int(id % 3)), 'b', array(1, NULL)); false",
                "decimal(id % 3) * 1e25BD; false",
                "if(id < 50, -1D, 1D) * 0D + if(id % 3 = 0, -0D, id % 3); true",
                "concat(if(id < 50, 'a', 'A'), id % 3) COLLATE UTF8_LCASE; true"
            })
    void theFirstRowOfEachKeyNeedsAWindowOnlyIfEqualKeysCanDiffer(String key, boolean needsWindow) {
        Dataset<Row> rows = TestSpark.session().range(0, 100, 1, 4).selectExpr("id", key + " AS k");

        Dataset<Row> first =
                Frames.firstOfEach(rows, List.of("k"), List.of(col("id").desc()));

        assertThat(TestLake.asText(first.select("id"))).containsExactly("97", "98", "99");
        assertThat(first.queryExecution().sparkPlan().toString().contains("Window ["))
                .isEqualTo(needsWindow);
    }
}
