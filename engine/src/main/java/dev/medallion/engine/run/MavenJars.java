package dev.medallion.engine.run;

import dev.medallion.api.pipeline.MavenCoordinate;
import dev.medallion.api.run.Reason;
import dev.medallion.engine.base.Digest;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.spark.catalyst.Plans;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.apache.ivy.core.settings.IvySettings;
import org.apache.ivy.plugins.matcher.GlobPatternMatcher;
import org.apache.ivy.plugins.resolver.ChainResolver;
import org.apache.ivy.plugins.resolver.IBiblioResolver;
import org.apache.ivy.util.DefaultMessageLogger;
import org.apache.ivy.util.Message;
import org.apache.spark.util.MavenUtils;
import scala.Option;

/** Downloads artifacts with what they need at run time. Ivy checks each file against the repository's checksum, and caches it. */
final class MavenJars {
    private static final String REPOSITORIES = "spark.jars.repositories";
    private static final String CACHE = "spark.jars.ivy";
    private static final String CENTRAL = "https://repo.maven.apache.org/maven2";

    // Spark has these already, and its own would be loaded anyway.
    private static final List<String> PROVIDED = List.of("org.scala-lang:scala-library", "org.slf4j:slf4j-api");

    private MavenJars() {}

    // Ivy keeps its logger and its context in static fields.
    static synchronized List<Path> resolve(
            List<MavenCoordinate> wanted, Map<String, String> sparkConf, Map<String, String> environment) {
        if (wanted.isEmpty()) {
            return List.of();
        }
        String repositories = sparkConf.getOrDefault(REPOSITORIES, CENTRAL);
        var log = new ByteArrayOutputStream();
        var out = new PrintStream(log, true, StandardCharsets.UTF_8);
        Message.setDefaultLogger(new DefaultMessageLogger(-1) {
            @Override
            public void log(String line, int level) {
                if (level <= Message.MSG_WARN) {
                    out.println(line);
                }
            }

            @Override
            public void doProgress() {}

            @Override
            public void doEndProgress(String line) {}
        });
        String names = wanted.stream().map(MavenCoordinate::toString).collect(Collectors.joining(","));
        try {
            IvySettings settings = settings(
                    repositories, sparkConf.containsKey(CACHE) ? sparkConf.get(CACHE) : cacheFolder(environment));
            return Plans.list(MavenUtils.resolveMavenCoordinates(
                            names, settings, Option.empty(), true, Plans.seq(PROVIDED), false, out))
                    .stream()
                    .sorted()
                    .map(file -> new Path("file", null, file))
                    .toList();
        } catch (RuntimeException e) {
            throw explained(log.toString(StandardCharsets.UTF_8) + e, names, repositories, e);
        }
    }

    // Spark's own settings would also ask Maven Central and spark-packages.org, whatever repository is set.
    private static IvySettings settings(String repositories, String cache) {
        var settings = new IvySettings();
        settings.setDefaultIvyUserDir(new File(cache));
        settings.setDefaultCache(new File(cache, "cache"));
        settings.setDefaultLockStrategy(settings.getLockStrategy("artifact-lock-nio"));
        settings.addMatcher(new GlobPatternMatcher());
        var chain = new ChainResolver();
        chain.setName("repositories");
        chain.setReturnFirst(true);
        for (String root : repositories.split(",")) {
            var repository = new IBiblioResolver();
            repository.setName("repository-" + Digest.of(root.strip()));
            repository.setM2compatible(true);
            repository.setChecksums("sha1,md5");
            repository.setRoot(root.strip());
            chain.add(repository);
        }
        settings.addResolver(chain);
        settings.setDefaultResolver(chain.getName());
        return settings;
    }

    // A pod has no home folder that it may write to.
    private static String cacheFolder(Map<String, String> environment) {
        String home = environment.getOrDefault("XDG_CACHE_HOME", System.getProperty("user.home") + "/.cache");
        File folder = new File(home, "medallion/maven");
        return (folder.mkdirs() || folder.canWrite()
                        ? folder
                        : new File(System.getProperty("java.io.tmpdir"), "medallion-maven"))
                .getPath();
    }

    private static TableFailure explained(String story, String names, String repositories, Exception thrown) {
        if (story.contains("invalid sha1") || story.contains("invalid md5")) {
            return new TableFailure(
                    Reason.INVALID_INPUT,
                    "spec.jars: a file of " + names + " does not match its checksum in " + repositories
                            + "; publish it again, or use another repository",
                    thrown);
        }
        if (story.matches("(?s).*(Server access [eE]rror|Host \\S+ not found).*")) {
            return new TableFailure(
                    Reason.UNREACHABLE,
                    "spec.jars: " + repositories + " does not answer; check it, or set " + REPOSITORIES
                            + " in sparkConf",
                    thrown);
        }
        Matcher missing = Pattern.compile("module not found: ([^#\\s]+)#([^;\\s]+);(\\S+)")
                .matcher(story);
        return new TableFailure(
                Reason.INVALID_DEFINITION,
                "spec.jars: " + repositories + " does not give "
                        + (missing.find()
                                ? missing.group(1) + ":" + missing.group(2) + ":" + missing.group(3)
                                : "all of " + names)
                        + "; correct the name, or set " + REPOSITORIES + " in sparkConf",
                thrown);
    }
}
