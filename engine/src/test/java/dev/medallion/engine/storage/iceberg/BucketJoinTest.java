package dev.medallion.engine.storage.iceberg;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.engine.TestLake;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class BucketJoinTest {
    @TempDir
    Path folder;

    @Test
    void tablesThatAreBucketedAlikeJoinWithoutAShuffleAlsoAfterAMerge() {
        TestLake lake = new TestLake(folder)
                .file("in/1.csv", "id,day,v", "1,a,x", "2,a,y", "3,b,z", "4,b,w")
                .pipeline("""
lake: {format: iceberg}
bronze:
  - {name: a, source: {format: csv, path: in}, write: {mode: merge, keys: [id], bucketBy: {columns: [id, day], count: 6}}}
silver:
  - {name: b, from: bronze.a, write: {bucketBy: {columns: [id, day], count: 6}}}
  - {name: plain, from: bronze.a}
gold:
  - {name: alike, refresh: full, sql: "SELECT /*+ MERGE(a) */ id, a.v, b.v AS w FROM bronze.a JOIN silver.b USING (id, day)"}
  - {name: unlike, refresh: full, sql: "SELECT /*+ MERGE(a) */ id, a.v, plain.v AS w FROM bronze.a JOIN silver.plain USING (id, day)"}
""");
        lake.run();

        TestLake.Ran second =
                lake.file("in/2.csv", "id,day,v", "1,b,new", "5,c,u").run();

        assertThat(second.table("gold.alike").metrics().shuffleBytes()).isZero();
        assertThat(second.table("gold.unlike").metrics().shuffleBytes()).isPositive();
        assertThat(lake.rows("TABLE gold.alike"))
                .hasSize(5)
                .contains("1|new|new")
                .isEqualTo(lake.rows("TABLE gold.unlike"));
    }
}
