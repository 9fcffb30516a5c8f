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

    // Spark has these already, and its own would be loaded anyway.
    private static final List<String> PROVIDED = List.of("org.scala-lang:scala-library", "org.slf4j:slf4j-api");

    private MavenJars() {}

    // Ivy keeps its logger and its context in static fields.
    static synchronized List<Path> resolve(List<MavenCoordinate> wanted, Repositories from) {
        if (wanted.isEmpty()) {
            return List.of();
        }
        String repositories = String.join(" or ", from.urls());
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
            IvySettings settings = settings(from.urls(), from.cache());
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
    private static IvySettings settings(List<String> repositories, File cache) {
        var settings = new IvySettings();
        settings.setDefaultIvyUserDir(cache);
        settings.setDefaultCache(new File(cache, "cache"));
        settings.setDefaultLockStrategy(settings.getLockStrategy("artifact-lock-nio"));
        settings.addMatcher(new GlobPatternMatcher());
        var chain = new ChainResolver();
        chain.setName("repositories");
        chain.setReturnFirst(true);
        for (String root : repositories) {
            var repository = new IBiblioResolver();
            repository.setName("repository-" + Digest.of(root));
            repository.setM2compatible(true);
            repository.setChecksums("sha1,md5");
            repository.setRoot(root);
            chain.add(repository);
        }
        settings.addResolver(chain);
        settings.setDefaultResolver(chain.getName());
        return settings;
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
                    "spec.jars: " + repositories + " does not answer; check it, or set " + Repositories.SETTING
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
                        + "; correct the name, or set " + Repositories.SETTING + " in sparkConf",
                thrown);
    }
}
