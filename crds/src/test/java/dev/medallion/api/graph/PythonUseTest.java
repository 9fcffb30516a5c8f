package dev.medallion.api.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.json.ApiJson;
import dev.medallion.api.pipeline.PythonSpec;
import dev.medallion.api.python.PythonSource;
import dev.medallion.api.table.Layer;
import dev.medallion.api.table.TableName;
import dev.medallion.api.table.TableSpec;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PythonUseTest {
    private static final PythonSpec PYTHON = new PythonSpec(
            Map.of("a", "import b", "b", "", "udfs", "import numpy", "pkg", "", "pkg.deep", ""),
            List.of("udfs.score"),
            List.of("numpy"));

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
import pyspark # import a | [] | false
x = 'import a' | [] | false
def f(): import a | [a, b] | false
from pkg import (x, deep) | [pkg, pkg.deep] | false
import os, sklearn.svm | [] | true
expr('SCORE(x)') | [udfs] | true
importlib.import_module(name) | [a, b, pkg, pkg.deep, udfs] | true
""")
    void aTableUsesWhatItImportsOrCalls(String code, String modules, boolean usesRequirements) {
        TableSpec table =
                ApiJson.MAPPER.convertValue(Map.of("name", "t", "python", code, "write", Map.of()), TableSpec.class);

        PythonUse use = PythonUse.of(
                PYTHON, new TableNode(new TableName(Layer.GOLD, "t"), "", table, Snippets.of(table), new TreeMap<>()));

        assertThat(use.modules().keySet()).hasToString(modules);
        assertThat(use.requirements().isEmpty()).isNotEqualTo(usesRequirements);
    }

    @Test
    void onlyWholeLiteralsNameTables() {
        var source = new PythonSource("""
spark.table("Silver.a")  # spark.table("silver.comment")
spark.read.table(
    'silver.b')
spark.table(f"silver.{name}"); spark.table("silver.x_" + name); spark.table("silver.%s" % name)
spark.sql(f'''SELECT * FROM gold.c JOIN gold.{other} WHERE x = "1" ''')
""");

        assertThat(source.tablesRead()).containsExactly("silver.a", "silver.b", "gold.c");
    }
}
