package dev.medallion.engine.storage.s3;

import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;

/** Hands the AWS variables of a pipeline's environment to Hadoop's connector. */
public final class S3Settings {
    private static final String PREFIX = "fs.s3a.";
    // Hadoop's own chain lacks the web identity that a service account gives a pod.
    private static final String PROVIDERS = "org.apache.hadoop.fs.s3a.TemporaryAWSCredentialsProvider,"
            + "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider,"
            + "software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider";

    private S3Settings() {}

    /** A setting in {@code sparkConf} wins. Keys go to Hadoop alone, so the Spark UI never lists them. */
    public static void apply(Configuration hadoop, Map<String, String> sparkConf, Map<String, String> environment) {
        BiConsumer<String, Optional<String>> set = (name, value) -> {
            String key = PREFIX + name;
            if (!sparkConf.containsKey("spark.hadoop." + key)) {
                value.ifPresent(given -> hadoop.set(key, given));
            }
        };
        // Engines without Hadoop write s3:// into their metadata.
        hadoop.setIfUnset("fs.s3.impl", "org.apache.hadoop.fs.s3a.S3AFileSystem");
        Optional<String> endpoint = first(environment, "AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL");
        set.accept("aws.credentials.provider", Optional.of(PROVIDERS));
        set.accept("access.key", first(environment, "AWS_ACCESS_KEY_ID"));
        set.accept("secret.key", first(environment, "AWS_SECRET_ACCESS_KEY"));
        set.accept("session.token", first(environment, "AWS_SESSION_TOKEN"));
        set.accept("endpoint", endpoint);
        set.accept(
                "endpoint.region",
                first(environment, "AWS_REGION", "AWS_DEFAULT_REGION").or(() -> endpoint.map(any -> "us-east-1")));
        set.accept(
                "path.style.access",
                endpoint.filter(url -> !url.contains(".amazonaws.com")).map(any -> "true"));
    }

    private static Optional<String> first(Map<String, String> environment, String... names) {
        // A Secret that was made from a file often ends in a line break.
        return Stream.of(names)
                .map(name -> environment.getOrDefault(name, "").strip())
                .filter(value -> !value.isEmpty())
                .findFirst();
    }
}
