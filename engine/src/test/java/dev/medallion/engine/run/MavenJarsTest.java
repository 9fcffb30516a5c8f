package dev.medallion.engine.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.medallion.api.pipeline.MavenCoordinate;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MavenJarsTest {
    @TempDir
    Path folder;

    private void publish(String artifact, String dependencies) throws IOException {
        Path home = Files.createDirectories(folder.resolve("repository/org/example/" + artifact + "/1.0"));
        var files = Map.of(
                ".jar",
                "bytes of " + artifact,
                ".pom",
                "<project><modelVersion>4.0.0</modelVersion><groupId>org.example</groupId><artifactId>%s</artifactId><version>1.0</version><dependencies>%s</dependencies></project>"
                        .formatted(artifact, dependencies));
        for (var file : files.entrySet()) {
            Files.writeString(home.resolve(artifact + "-1.0" + file.getKey()), file.getValue());
            Files.writeString(
                    home.resolve(artifact + "-1.0" + file.getKey() + ".sha1"), DigestUtils.sha1Hex(file.getValue()));
        }
    }

    private List<String> resolve(String artifact, String repository) {
        return MavenJars.resolve(
                        List.of(MavenCoordinate.parse("maven:org.example:" + artifact + ":1.0")
                                .orElseThrow()),
                        new Repositories(
                                Map.of("spark.jars.repositories", repository),
                                Map.of("XDG_CACHE_HOME", folder.toString())))
                .stream()
                .map(jar -> jar.getName())
                .toList();
    }

    @Test
    void anArtifactComesWithWhatItNeedsIsCheckedAndIsCached() throws IOException {
        publish(
                "step",
                "<dependency><groupId>org.example</groupId><artifactId>helper</artifactId><version>1.0</version></dependency>");
        publish("helper", "");
        publish("tampered", "");
        Files.writeString(folder.resolve("repository/org/example/tampered/1.0/tampered-1.0.jar"), "other bytes");
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                Path file = Path.of(
                        folder + "/repository" + exchange.getRequestURI().getPath());
                boolean sends =
                        Files.isRegularFile(file) && exchange.getRequestMethod().equals("GET");
                exchange.sendResponseHeaders(Files.isRegularFile(file) ? 200 : 404, sends ? Files.size(file) : -1);
                if (sends) {
                    Files.copy(file, exchange.getResponseBody());
                }
            }
        });
        server.start();
        String repository = "http://127.0.0.1:" + server.getAddress().getPort();
        try {
            assertThat(resolve("step", repository))
                    .containsExactly("org.example_helper-1.0.jar", "org.example_step-1.0.jar");
            assertThatThrownBy(() -> resolve("tampered", repository))
                    .hasMessageContaining("does not match its checksum");
            assertThatThrownBy(() -> resolve("typo", repository))
                    .hasMessageContaining("does not give org.example:typo:1.0");
        } finally {
            server.stop(0);
        }
        assertThat(resolve("step", repository)).hasSize(2);
        assertThatThrownBy(() -> resolve("other", repository)).hasMessageContaining("does not answer");
    }
}
