package dev.medallion.engine.run;

import dev.medallion.engine.base.error.TableFailure;
import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Where jars are downloaded from, and to. */
record Repositories(Map<String, String> sparkConf, Map<String, String> environment) {
    static final String SETTING = "spark.jars.repositories";

    List<String> urls() {
        return Stream.of(sparkConf
                        .getOrDefault(SETTING, "https://repo.maven.apache.org/maven2")
                        .split(","))
                .map(String::strip)
                .toList();
    }

    // A pod has no home folder that it may write to.
    File cache() {
        String home = environment.getOrDefault("XDG_CACHE_HOME", System.getProperty("user.home") + "/.cache");
        return Stream.of(
                        new File(sparkConf.getOrDefault("spark.jars.ivy", home + "/medallion/maven")),
                        new File(System.getProperty("java.io.tmpdir"), "medallion-maven"))
                .filter(folder -> folder.mkdirs() || folder.canWrite())
                .findFirst()
                .orElseThrow(() -> TableFailure.definition(
                        "there is no folder to keep downloaded jars in; set spark.jars.ivy in sparkConf"));
    }
}
