package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.servers.Host;
import dev.medallion.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class PythonProjectTest {
    @TempDir
    Path folder;

    private Path sample() throws IOException {
        FileUtils.copyDirectory(
                Call.CHECKOUT.resolve("samples/python").toFile(),
                folder.toFile(),
                file -> !file.getName().equals("lake"));
        return folder.resolve("pipeline.yaml");
    }

    @Test
    void theSampleScoresRowsAndAnEditOfItsModuleIsTriedOnABranch() throws IOException {
        Path pipeline = sample();
        assertThat(Call.of("run", pipeline, "-o", "json")
                        .succeeds()
                        .json()
                        .path("phase")
                        .asText())
                .isEqualTo("Succeeded");
        assertThat(
                        Call.query(
                                pipeline,
                                "SELECT count(*), corr(risk, days_since_order) > 0.8 FROM gold.churn_risk JOIN bronze.customers USING (customer_id)"))
                .containsExactly("10,true");

        Files.writeString(folder.resolve("features.test.yaml"), """
tests:
  - name: the basket is a logarithm
    table: silver.features
    given: {bronze.customers: [{customer_id: 1, orders: 2, spent: 2.0, days_since_order: 3, churned: true}]}
    expect: [{customer_id: 1, log_basket: 0.693147}]
""");
        assertThat(Call.of("test", pipeline).succeeds().out()).contains("1 passed");

        Path module = folder.resolve("churn_features.py");
        Files.writeString(module, Files.readString(module).replace(".round(6)", ".rond(6)"));
        Call branch = Call.of("run", pipeline, "--lake", folder.resolve("branch"), "--defer", folder.resolve("lake"));
        assertThat(branch.err())
                .contains("1 of 3 stored tables")
                .containsPattern("error: silver.features: AttributeError: .*rond.* \\(.*churn_features.py:10\\)\n");
    }

    @Test
    void aKilledRunLeavesNoPython() throws Exception {
        Path pipeline = Call.pipeline(folder, """
gold:
  - name: slow
    python: |
      import os, time
      from pyspark.sql.functions import udf
      def table(spark, parameters):
          mark = os.path.abspath("working")
          return spark.range(1).select(udf(lambda x: (open(mark, "w"), time.sleep(600)))("id").alias("x"))
""");
        Process run = Jvm.of(folder, any -> true, Medallion.class, "run", pipeline.toString())
                .redirectOutput(folder.resolve("log").toFile())
                .start();
        try {
            while (Files.notExists(folder.resolve("working"))) {
                assertThat(run.waitFor(100, TimeUnit.MILLISECONDS))
                        .as(Files.readString(folder.resolve("log")))
                        .isFalse();
            }
            List<ProcessHandle> started = run.descendants().toList();
            assertThat(started).hasSizeGreaterThanOrEqualTo(3);

            run.destroyForcibly().waitFor();

            // One that nobody has reaped yet has no command.
            for (int tries = 0;
                    tries < 300
                            && started.stream()
                                    .anyMatch(each -> each.info().command().isPresent());
                    tries++) {
                Thread.sleep(100);
            }
            assertThat(started).noneMatch(each -> each.info().command().isPresent());
        } finally {
            run.destroyForcibly();
        }
    }

    @Test
    @Tag("heavy")
    void aNotebookTriesAFunctionOnTheLakesRows() throws IOException {
        Call.of("run", sample()).succeeds();
        try (var process = new ServerProcess("notebook", Host.LOOPBACK)) {
            String pip = process.folder().resolve("env/bin/pip").toString();
            process.run(List.of("cp", "-R", Call.CHECKOUT.resolve("python").toString(), "package"));
            process.run(List.of("python3", "-m", "venv", "env"));
            process.run(List.of(pip, "install", "--quiet", "./package[spark]", "pandas<3"));
            // Not the checkout's command, which might rebuild the classes under the running tests.
            Path command = Files.writeString(
                    process.folder().resolve("medallion"),
                    Jvm.of(folder, any -> true, Medallion.class).command().stream()
                            .collect(Collectors.joining("' '", "#!/bin/sh\nexec '", "' \"$@\"\n")));
            assertThat(command.toFile().setExecutable(true)).isTrue();
            String script = """
import sys
from medallion_notebook import MedallionError, Pipeline
shop = Pipeline("pipeline.yaml", command=sys.argv[1])
print("pandas", shop.pandas("gold.churn_risk").shape)
spark = shop.session()
from silver.features import table
print("spark", table(spark, {}).where("log_basket > 0").count())
try:
    shop.pandas("gold.churn")
except MedallionError as error:
    print(error)
""";
            assertThat(process.output(List.of(
                            "env",
                            "-C",
                            folder.toString(),
                            "SPARK_LOCAL_IP=127.0.0.1",
                            "PYSPARK_PYTHON=" + pip.replaceAll("pip$", "python"),
                            pip.replaceAll("pip$", "python"),
                            "-c",
                            script,
                            command.toString())))
                    .contains("pandas (10, 2)", "spark 60", "unknown table 'gold.churn'");
        }
    }
}
