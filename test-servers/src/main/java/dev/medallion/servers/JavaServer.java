package dev.medallion.servers;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A server brings its own Scala and Jackson, so its libraries are a Maven profile that stays off every other class path. */
final class JavaServer {
    static final Path MODULE = Path.of(System.getProperty("medallion.checkout"), "test-servers");

    private JavaServer() {}

    static List<String> command(String profile, String mainClass, String... arguments) {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        return Stream.concat(
                        Stream.of(
                                java,
                                "-Xmx512m",
                                "-XX:+UseSerialGC",
                                "-XX:TieredStopAtLevel=1",
                                // Kafka looks up the name of each connection's address, which takes seconds where there
                                // is no DNS.
                                "-Djdk.net.hosts.file=/etc/hosts",
                                "-cp",
                                classPath(profile),
                                mainClass),
                        Stream.of(arguments))
                .toList();
    }

    private static synchronized String classPath(String profile) {
        Path list = MODULE.resolve("target/" + profile + ".classpath");
        try {
            if (Files.notExists(list)) {
                try (var maven = new ServerProcess("maven", Host.LOOPBACK)) {
                    maven.run(List.of(
                            "mvn",
                            "--batch-mode",
                            "--quiet",
                            "--file",
                            MODULE.resolve("pom.xml").toString(),
                            "-Dquick",
                            "-P" + profile,
                            "dependency:build-classpath",
                            "-Dmdep.outputFile=" + list));
                }
            }
            return Files.readString(list).strip() + File.pathSeparator + MODULE.resolve("target/classes");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
