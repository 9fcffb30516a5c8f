package dev.medallion.servers;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An S3 server with the buckets {@code raw}, {@code lake} and {@code reports}. Go builds it on first use. */
public final class S3Server implements AutoCloseable {
    public static final String KEY = "medallion-test-key";
    public static final String SECRET = "s3-Planted-91e0";
    private static @Nullable S3Server shared;

    private final ServerProcess process;
    private final String address;

    public S3Server(Host host) {
        String program = JavaServer.MODULE.resolve("target/s3").toString();
        try (var go = new ServerProcess("go", Host.LOOPBACK)) {
            go.run(List.of(
                    "env",
                    "CGO_ENABLED=0",
                    "go",
                    "-C",
                    JavaServer.MODULE.resolve("s3").toString(),
                    "build",
                    "-buildvcs=false",
                    "-o",
                    program,
                    "."));
        }
        int port = Host.freePort();
        address = host.address() + ":" + port;
        process = new ServerProcess("s3", host);
        process.start(List.of(program, address, KEY, SECRET, "raw", "lake", "reports"), "KILL", port);
    }

    /** The server on loopback that the tests of this JVM share. */
    public static synchronized S3Server shared() {
        if (shared == null) {
            shared = new S3Server(Host.LOOPBACK);
        }
        return shared;
    }

    /** All that a client needs, so that it asks no other address. */
    public Map<String, String> environment() {
        return Map.of(
                "AWS_ENDPOINT_URL",
                "http://" + address,
                "AWS_REGION",
                "us-east-1",
                "AWS_ACCESS_KEY_ID",
                KEY,
                "AWS_SECRET_ACCESS_KEY",
                SECRET,
                "AWS_EC2_METADATA_DISABLED",
                "true");
    }

    @Override
    public void close() {
        process.close();
    }
}
